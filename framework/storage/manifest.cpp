#include "storage/manifest.hpp"

#include <meniscus/error.hpp>

#include <unistd.h>

#include <sstream>

namespace meniscus::storage {
namespace {

bool stays_inside(const std::string& name) {
    const std::filesystem::path path(name);
    return path.is_relative() && path.has_filename() && name.find('\n') == std::string::npos &&
           std::none_of(path.begin(), path.end(), [](const auto& part) { return part == ".."; });
}

} // namespace

Manifest::Manifest(const std::filesystem::path& folder)
    : folder_(folder), file_(folder / file_name, File::Mode::create) {
    read();
}

void Manifest::read() {
    names_.clear();
    std::istringstream lines(file_.read_all());
    for (std::string name; std::getline(lines, name);) {
        if (stays_inside(name)) {
            names_.insert(name);
        }
    }
}

bool Manifest::try_lock() {
    if (!file_.try_lock()) {
        return false;
    }
    read();
    return true;
}

void Manifest::note(const std::string& name) {
    if (!stays_inside(name)) {
        throw RunError("'" + name + "' does not name a file inside the output folder");
    }
    if (name.find('/') != std::string::npos) {
        make_folder((folder_ / name).parent_path());
    }
    if (!contains(name)) {
        file_.append(name + '\n');
        names_.insert(name);
    }
}

void Manifest::remove_files() {
    for (const std::filesystem::path name : names_) {
        for (const auto& path : {folder_ / name, draft_of(folder_ / name)}) {
            std::error_code error;
            if (std::filesystem::remove(path, error); error) {
                throw RunError("cannot remove " + path.string() + ": " + error.message());
            }
        }
        remove_mpi_io_files(draft_of(folder_ / name));
        // rmdir leaves a folder that holds something, and a link to a folder elsewhere.
        for (auto parent = name.parent_path(); !parent.empty(); parent = parent.parent_path()) {
            rmdir((folder_ / parent).c_str());
        }
    }
    file_.truncate(0);
    names_.clear();
}

} // namespace meniscus::storage
