#include "input/files.hpp"

#include "catalog/installation.hpp"
#include "input/limits.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

namespace meniscus {

namespace fs = std::filesystem;

std::optional<fs::path> real_file(const fs::path& path) {
    std::error_code error;
    fs::path real = fs::canonical(path, error);
    if (error || !fs::is_regular_file(real, error)) {
        return std::nullopt;
    }
    return real;
}

std::string read_bytes(const fs::path& path) {
    const auto refusal = [&](const std::string& why) {
        return InputError(fmt::format("{}: cannot read the file: {}.", path.string(), why));
    };
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error) {
        throw refusal(error.message());
    }
    if (!fs::is_regular_file(status)) {
        throw refusal(fs::is_directory(status) ? "it is a folder" : "it is a pipe or a device");
    }
    const std::uintmax_t size = fs::file_size(path, error);
    if (!error && size > input_limits::file_bytes) {
        throw refusal(fmt::format("it is larger than the limit of {} MiB", input_limits::file_bytes >> 20U));
    }
    std::ifstream stream(path, std::ios::binary);
    if (error || !stream) {
        throw refusal(std::generic_category().message(errno));
    }
    std::string bytes(size, '\0');
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
        throw refusal("it ended early");
    }
    return bytes;
}

std::vector<std::string> shipped_names() {
    const fs::path folder = shipped_pipelines();
    std::vector<std::string> names;
    std::error_code error;
    for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
        if (entry->path().extension() == ".yaml") {
            names.push_back(entry->path().lexically_relative(folder).replace_extension().string());
        }
    }
    std::ranges::sort(names);
    return names;
}

} // namespace meniscus
