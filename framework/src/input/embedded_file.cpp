#include "input/embedded_file.hpp"

#include "input/files.hpp"
#include "input/formulas.hpp"
#include "input/limits.hpp"
#include "text/base64.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>
#include <zlib.h>

namespace meniscus {
namespace {

/// Whole lines, which YAML writes as a block and messages leave out.
std::string in_lines(std::string_view digits) {
    constexpr std::size_t width = 100;
    std::string text;
    for (std::size_t at = 0; at < digits.size(); at += width) {
        text.append(digits.substr(at, width)).push_back('\n');
    }
    return text;
}

[[noreturn]] void refuse_damaged(const Value& data) {
    data.fail("the embedded file is damaged: this is not the base64 text of a whole zlib stream. Give the file's path "
              "in place of 'name' and 'data'.");
}

[[noreturn]] void refuse_size(const Value& value, std::size_t bytes_so_far) {
    value.fail(fmt::format("the file is past the limit of {} MiB for all the files of a pipeline{}. Save it as binary, "
                           "or with less detail.",
                           input_limits::embedded_bytes >> 20U,
                           bytes_so_far > 0 ? fmt::format(", of which others take {} bytes", bytes_so_far) : ""));
}

std::string deflated(const std::string& bytes) {
    uLongf size = compressBound(bytes.size());
    std::string packed(size, '\0');
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                 bytes.size()) != Z_OK) {
        throw std::bad_alloc();
    }
    packed.resize(size);
    return packed;
}

/// The stream does not state its size, so the room grows until it fits or passes the limit.
std::string inflated(const std::string& packed, const Value& data, std::size_t bytes_so_far) {
    const std::size_t most = input_limits::embedded_bytes - bytes_so_far + 1;
    for (std::size_t room = 8 * packed.size() + 1024;; room *= 8) {
        std::string bytes(std::min(room, most), '\0');
        uLongf size = bytes.size();
        uLong used = packed.size();
        const int status = uncompress2(reinterpret_cast<Bytef*>(bytes.data()), &size,
                                       reinterpret_cast<const Bytef*>(packed.data()), &used);
        if (size == most) {
            refuse_size(data, bytes_so_far);
        }
        if (status == Z_OK && used == packed.size()) {
            bytes.resize(size);
            bytes.shrink_to_fit();
            return bytes;
        }
        if (status != Z_BUF_ERROR || size < bytes.size()) {
            refuse_damaged(data);
        }
    }
}

std::string name_of_file(const Value& value) {
    if (!value.node().is_map()) {
        return value.path().filename().string();
    }
    const Value name = value.at("name");
    if (name.text().size() > input_limits::file_name_length) {
        name.fail(fmt::format("a name has at most {} characters.", input_limits::file_name_length));
    }
    return name.text();
}

std::string contents_of(const Value& value, std::size_t bytes_so_far, bool is_text) {
    const bool is_embedded = value.node().is_map();
    const std::filesystem::path path = is_embedded ? "text" : value.path();
    std::string bytes = is_embedded ? value.at("text").text() : "";
    try {
        bytes = is_embedded ? bytes : read_bytes(path);
        bytes = is_text ? plain_text(decode_text(bytes, is_embedded ? "UTF-8" : ""), path.string()) : bytes;
    } catch (const InputError& error) {
        value.fail(error.what());
    }
    if (bytes_so_far + bytes.size() > input_limits::embedded_bytes) {
        refuse_size(value, bytes_so_far);
    }
    return bytes;
}

} // namespace

EmbeddedFile read_text_parameter(const Value& value, std::size_t bytes_so_far) {
    if (value.node().is_map()) {
        value.allow_keys({"name", "text"});
    }
    const std::string name = name_of_file(value);
    const auto text = std::make_shared<const std::string>(contents_of(value, bytes_so_far, true));
    return {{name, text}, map_of({{"name", Node::scalar(name)}, {"text", Node::scalar(*text)}})};
}

EmbeddedFile read_file_parameter(const Value& value, std::size_t bytes_so_far) {
    std::string bytes;
    std::string packed;
    if (value.node().is_map()) {
        value.allow_keys({"name", "data"});
        packed = from_base64(value.at("data").text()).value_or("");
        bytes = inflated(packed, value.at("data"), bytes_so_far);
    } else {
        bytes = contents_of(value, bytes_so_far, false);
    }
    std::string name = name_of_file(value);
    // A stream that came embedded is kept, since another release of zlib might pack it otherwise: a seeming change.
    if (packed.empty() || packed.size() > compressBound(bytes.size())) {
        packed = deflated(bytes);
    }
    Node resolved = map_of({{"name", Node::scalar(name)}});
    resolved.set("data", Node::scalar(in_lines(to_base64(packed))));
    return {{std::move(name), std::make_shared<const std::string>(std::move(bytes))}, std::move(resolved)};
}

} // namespace meniscus
