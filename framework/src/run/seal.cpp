#include "run/seal.hpp"

#include <meniscus/error.hpp>
#include <storage/files.hpp>
#include <storage/together.hpp>

#include <fmt/format.h>
#include <zlib.h>

#include <charconv>
#include <vector>

namespace meniscus {
namespace {

using storage::File;

constexpr std::string_view title = "Meniscus checkpoint\nformat ";

uLong crc_of(const File& file, Index begin, Index end) {
    std::vector<char> buffer(std::size_t{1} << 18);
    uLong crc = 0;
    for (; begin < end; begin += std::ssize(buffer)) {
        buffer.resize(static_cast<std::size_t>(std::min(std::ssize(buffer), end - begin)));
        file.read(begin, buffer);
        crc = crc32_z(crc, reinterpret_cast<const Bytef*>(buffer.data()), buffer.size());
    }
    return crc;
}

/// The seal that a file of this size should have.
std::string seal_of(const std::filesystem::path& path, Index size, const Ranks& ranks) {
    std::string text = fmt::format("{}{}\nbytes {}\ncrc32 {:08x}\n", title, checkpoint_format, size,
                                   checksum(path, seal_bytes, ranks));
    text.resize(seal_bytes);
    return text;
}

Index size_of(const std::filesystem::path& path, const Ranks& ranks) {
    Index size = 0;
    storage::on_root(ranks, [&] { size = File(path, File::Mode::read).size(); });
    return static_cast<Index>(ranks.max(static_cast<double>(size)));
}

} // namespace

unsigned long checksum(const std::filesystem::path& path, Index begin, const Ranks& ranks) {
    const Index size = size_of(path, ranks);
    const auto border = [&](int rank) { return begin + (size - begin) * rank / ranks.count(); };
    std::vector<double> shares(static_cast<std::size_t>(ranks.count()));
    storage::together(ranks, [&] {
        const File file(path, File::Mode::read);
        shares[ranks.rank()] = static_cast<double>(crc_of(file, border(ranks.rank()), border(ranks.rank() + 1)));
    });
    ranks.sum(shares);

    uLong crc = 0;
    for (int rank = 0; rank < ranks.count(); ++rank) {
        crc = crc32_combine(crc, static_cast<uLong>(shares[rank]), border(rank + 1) - border(rank));
    }
    return crc;
}

void seal(const std::filesystem::path& path, const Ranks& ranks) {
    storage::together(ranks, [&] { File(path, File::Mode::update).sync(); });
    const std::string text = seal_of(path, size_of(path, ranks), ranks);
    storage::on_root(ranks, [&] {
        const File file(path, File::Mode::update);
        file.write(0, text);
        file.sync();
    });
}

void check_seal(const std::filesystem::path& path, const Ranks& ranks) {
    const auto damaged = [&](std::string_view sign) {
        return RunError(fmt::format("{} is damaged: {}", path.string(), sign));
    };
    const Index size = size_of(path, ranks);
    if (size <= seal_bytes) {
        throw damaged("it is cut short");
    }
    std::string found(seal_bytes, '\0');
    storage::on_root(ranks, [&] { File(path, File::Mode::read).read(0, found); });
    ranks.broadcast(found);
    if (!found.starts_with(title)) {
        throw damaged("it does not begin as a checkpoint does");
    }
    int format = 0;
    std::from_chars(found.data() + title.size(), found.data() + found.size(), format);
    if (format > checkpoint_format) {
        throw InputError(fmt::format("{} has format {}, from a newer Meniscus; this one reads format {}.",
                                     path.string(), format, checkpoint_format));
    }
    if (found.find(fmt::format("\nbytes {}\n", size)) == std::string::npos) {
        throw damaged("its length has changed");
    }
    if (found != seal_of(path, size, ranks)) {
        throw damaged("its checksum is wrong");
    }
}

} // namespace meniscus
