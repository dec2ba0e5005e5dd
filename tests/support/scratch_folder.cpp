#include "scratch_folder.hpp"

#include <storage/files.hpp>
#include <storage/together.hpp>

#include <cstdlib>
#include <sstream>

namespace meniscus::testing {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
    std::istringstream stream(text);
    std::vector<std::string> parts;
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

} // namespace

ScratchFolder::ScratchFolder(const Ranks& ranks) : ranks_(ranks) {
    // The space and the accent are there to trip whatever cannot take them.
    std::string name = std::filesystem::temp_directory_path() / "ménisque test XXXXXX";
    storage::on_root(ranks_, [&] {
        if (mkdtemp(name.data()) == nullptr) {
            throw std::runtime_error("cannot make " + name);
        }
    });
    ranks_.broadcast(name);
    path_ = name;
}

ScratchFolder::~ScratchFolder() {
    storage::together(ranks_, [] {});
    if (std::error_code ignored; ranks_.is_root()) {
        std::filesystem::remove_all(path_, ignored);
    }
}

std::string ScratchFolder::prepare(const std::string& name) const {
    storage::make_folder((path_ / name).parent_path());
    return path_ / name;
}

void ScratchFolder::write(const std::string& name, const std::string& contents) const {
    storage::replace_file(prepare(name), contents);
}

bool ScratchFolder::has(const std::string& name) const {
    return std::filesystem::exists(path_ / name);
}

std::string ScratchFolder::read(const std::string& name) const {
    return storage::File(path_ / name, storage::File::Mode::read).read_all();
}

Csv ScratchFolder::csv(const std::string& name) const {
    const std::string text = read(name);
    const std::vector<std::string> lines = split(text, '\n');
    Csv table{lines.at(0), {}};
    const std::vector<std::string> names = split(table.header, ',');
    for (std::size_t row = 1; row < lines.size(); ++row) {
        const std::vector<std::string> cells = split(lines[row], ',');
        if (cells.size() != names.size() || !text.ends_with('\n')) {
            throw std::runtime_error(name + " has a broken row");
        }
        for (std::size_t column = 0; column < names.size(); ++column) {
            table.columns[names[column]].push_back(std::strtod(cells[column].c_str(), nullptr));
        }
    }
    return table;
}

std::map<std::string, std::string> ScratchFolder::files(const std::string& folder) const {
    std::map<std::string, std::string> found;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path_ / folder)) {
        if (entry.is_regular_file()) {
            found[entry.path().lexically_relative(path_ / folder)] = read(entry.path());
        }
    }
    return found;
}

} // namespace meniscus::testing
