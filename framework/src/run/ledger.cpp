#include "run/ledger.hpp"
#include "text/text.hpp"

#include "run/seal.hpp"

#include <storage/together.hpp>

#include <nlohmann/json.hpp>
#include <zlib.h>

#include <fstream>
#include <sstream>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

unsigned long with_line(unsigned long crc, std::string_view line) {
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(line.data()), line.size());
    return crc32_z(crc, reinterpret_cast<const Bytef*>("\n"), 1);
}

/// A line without its last columns. Beneath the header they must be NaN.
std::optional<std::string_view> narrowed(std::string_view line, Index added_columns, bool is_header) {
    for (; added_columns > 0; --added_columns) {
        const std::size_t comma = line.rfind(',');
        if (comma == std::string_view::npos || (!is_header && line.substr(comma) != ",nan")) {
            return std::nullopt;
        }
        line = line.substr(0, comma);
    }
    return line;
}

/// The first rank's names, with the checksum of each file.
std::map<std::string, unsigned long> checksums(const fs::path& folder, const std::vector<std::string>& names,
                                               const Ranks& ranks) {
    std::string list = joined(names, "\n");
    ranks.broadcast(list);
    std::map<std::string, unsigned long> sums;
    std::istringstream lines(list);
    for (std::string name; std::getline(lines, name);) {
        sums[name] = checksum(folder / name, 0, ranks);
    }
    return sums;
}

} // namespace

void TableRecord::add(std::string line) {
    if (lines++ == 0) {
        columns = std::ranges::count(line, ',') + 1;
    }
    bytes += std::ssize(line) + 1;
    crc = with_line(crc, line);
    last_line = std::move(line);
}

std::string Ledger::json() const {
    nlohmann::json file{{"tables", nlohmann::json::object()}, {"frames", nlohmann::json::object()}};
    for (const auto& [name, table] : tables) {
        file["tables"][name] = {
            {"lines", table.lines}, {"columns", table.columns}, {"crc32", table.crc}, {"adopted", table.adopted}};
    }
    for (const auto& [name, frame] : frames) {
        file["frames"][name] = {{"bytes", frame.stamp.bytes}, {"modified", frame.stamp.modified}, {"crc32", frame.crc}};
    }
    return file.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

Ledger Ledger::parse(const std::string& json) {
    const nlohmann::json file = nlohmann::json::parse(json);
    Ledger ledger;
    for (const auto& entry : file.at("tables").items()) {
        TableRecord& table = ledger.tables[entry.key()];
        entry.value().at("lines").get_to(table.lines);
        entry.value().at("columns").get_to(table.columns);
        entry.value().at("crc32").get_to(table.crc);
        entry.value().at("adopted").get_to(table.adopted);
    }
    for (const auto& entry : file.at("frames").items()) {
        FrameRecord& frame = ledger.frames[entry.key()];
        entry.value().at("bytes").get_to(frame.stamp.bytes);
        entry.value().at("modified").get_to(frame.stamp.modified);
        entry.value().at("crc32").get_to(frame.crc);
    }
    return ledger;
}

void Ledger::add_frames(const fs::path& folder, const std::vector<std::string>& names, const Ranks& ranks) {
    for (const std::string& name : names) {
        frames[name].stamp = storage::stamp_of(folder / name);
    }
    for (const auto& [name, crc] : checksums(folder, names, ranks)) {
        if (ranks.is_root()) {
            frames[name].crc = crc;
        }
    }
}

std::vector<std::string> Ledger::drop_lost_frames(const fs::path& folder, const Ranks& ranks) {
    std::vector<std::string> touched;
    std::vector<std::string> lost;
    for (auto& [name, frame] : frames) {
        if (const storage::Stamp stamp = storage::stamp_of(folder / name); stamp != frame.stamp) {
            (stamp.bytes == frame.stamp.bytes ? touched : lost).push_back(name);
            frame.stamp = stamp;
        }
    }
    for (const auto& [name, crc] : checksums(folder, touched, ranks)) {
        if (ranks.is_root() && frames[name].crc != crc) {
            lost.push_back(name);
        }
    }
    for (std::string& name : lost) {
        frames.erase(name);
        name = fate_of(folder, name);
    }
    return lost;
}

bool is_frame(const std::string& name) {
    return name.starts_with("fields/") && name.ends_with(".h5");
}

std::optional<TableRecord> find_lines(const fs::path& file, const TableRecord& written) {
    TableRecord found;
    found.adopted = written.adopted;
    found.stamp = storage::stamp_of(file);
    unsigned long crc = 0;
    std::ifstream stream(file, std::ios::binary);
    for (std::string line; found.lines < written.lines && std::getline(stream, line) && !stream.eof();) {
        found.add(std::move(line));
        const auto original = narrowed(found.last_line, found.columns - written.columns, found.lines == 1);
        if (!original) {
            return std::nullopt;
        }
        crc = found.columns == written.columns ? found.crc : with_line(crc, *original);
    }
    return found.lines == written.lines && crc == written.crc ? std::optional(found) : std::nullopt;
}

bool is_unchanged(const fs::path& file, TableRecord& record) {
    if (storage::stamp_of(file) == record.stamp) {
        return true;
    }
    const std::optional<TableRecord> found = find_lines(file, record);
    if (!found || found->stamp.bytes != record.bytes) {
        return false;
    }
    record.stamp = found->stamp;
    return true;
}

bool catch_up(const fs::path& file, TableRecord& record) {
    std::ifstream stream(file, std::ios::binary);
    std::string line;
    if (record.lines > 0) {
        std::getline(stream.seekg(record.bytes - std::ssize(record.last_line) - 1), line);
    }
    if (line != record.last_line) {
        const std::optional<TableRecord> found = find_lines(file, record);
        if (!found) {
            return false;
        }
        record = *found;
        stream.clear();
        stream.seekg(record.bytes);
    }
    while (std::getline(stream, line)) {
        record.add(std::move(line));
    }
    record.stamp = storage::stamp_of(file);
    return record.stamp.bytes == record.bytes;
}

void update_copy(const fs::path& file, const fs::path& copy, TableRecord& record) {
    constexpr Index bytes_at_a_time = 1 << 20;
    const storage::File source(file, storage::File::Mode::read);
    const storage::File target(copy, storage::File::Mode::create);
    if (target.size() != record.copied) {
        record.copied = 0;
        target.truncate(0);
    }
    for (std::string bytes; record.copied < record.bytes; record.copied += std::ssize(bytes)) {
        bytes.resize(static_cast<std::size_t>(std::min(bytes_at_a_time, record.bytes - record.copied)));
        source.read(record.copied, bytes);
        target.write(record.copied, bytes);
    }
}

std::string fate_of(const fs::path& folder, const std::string& name) {
    return name + (storage::stamp_of(folder / name).exists() ? " has been changed" : " is gone");
}

} // namespace meniscus
