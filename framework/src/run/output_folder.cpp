#include "run/output_folder.hpp"

#include <meniscus/error.hpp>
#include <storage/together.hpp>

#include <fmt/format.h>

#include <thread>
#include <utility>

namespace meniscus {
namespace {

/// What every run's folder is promised to hold, whichever stages write it.
constexpr std::array usual_files{files::pipeline,   files::summary, files::report,
                                 files::checkpoint, "fields.xdmf",  files::previous_checkpoint,
                                 "diagnostics.csv", "droplets.csv", "fields/000000.h5"};

std::string foreign_file_message(const std::filesystem::path& path) {
    return fmt::format("{} is in the way, and Meniscus has no record of writing it. Move it, or choose another --out.",
                       path.string());
}

} // namespace

bool present(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

OutputFolder::OutputFolder(std::filesystem::path path, const Ranks& ranks) : path_(std::move(path)), ranks_(ranks) {
    storage::on_root(ranks_, [&] {
        if (present(path_ / storage::Manifest::file_name)) {
            lock();
        }
    });
    holds_results_ = ranks_.max(manifest_ && !manifest_->empty() ? 1 : 0) > 0;
}

void OutputFolder::lock() {
    // The ranks of a job that has just been killed may need a moment to die.
    constexpr int attempts = 40;
    manifest_.emplace(path_);
    for (int attempt = 1; !manifest_->try_lock(); ++attempt) {
        if (attempt == attempts) {
            throw InputError(
                fmt::format("another run is using {}. Wait for it, or choose another --out.", path_.string()));
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
}

bool OutputFolder::is_foreign(const std::string& name) const {
    return !restarted_ && !(manifest_ && manifest_->contains(name)) && present(path_ / name);
}

void OutputFolder::refuse_foreign_files() const {
    storage::on_root(ranks_, [&] {
        for (const char* name : usual_files) {
            if (is_foreign(name)) {
                throw InputError(foreign_file_message(path_ / name));
            }
        }
    });
}

void OutputFolder::open() {
    if (manifest_) {
        return;
    }
    storage::make_folder(path_);
    lock();
    if (!manifest_->empty()) {
        throw InputError(fmt::format("another run has just written {}. Choose another --out.", path_.string()));
    }
}

void OutputFolder::open_anew() {
    storage::on_root(ranks_, [&] {
        open();
        // These go first, so that a folder that is half cleared passes neither for finished nor for restartable.
        for (const char* name : {files::summary, files::previous_checkpoint, files::checkpoint}) {
            if (manifest_->contains(name)) {
                std::filesystem::remove(path_ / name);
            }
        }
        manifest_->remove_files();
    });
}

void OutputFolder::open_to_restart() {
    restarted_ = true;
    storage::on_root(ranks_, [&] {
        open();
        if (manifest_->contains(files::report)) {
            std::filesystem::remove(path_ / files::report);
        }
    });
}

std::string OutputFolder::claim(const std::string& name) {
    if (manifest_) {
        if (is_foreign(name)) {
            throw RunError(foreign_file_message(path_ / name));
        }
        manifest_->note(name);
    }
    unsynced_.insert(name);
    return path_ / name;
}

void OutputFolder::sync() {
    // What a rank has written may still lie in its own node's cache, where no other rank's fsync reaches.
    storage::together(ranks_, [&] {
        std::set<std::filesystem::path> paths;
        for (const std::string& name : std::exchange(unsynced_, {})) {
            paths.insert(path_ / name);
            if (ranks_.is_root()) {
                paths.insert((path_ / name).parent_path());
            }
        }
        if (ranks_.is_root()) {
            paths.insert(path_ / storage::Manifest::file_name);
        }
        for (const auto& path : paths) {
            if (present(path)) {
                storage::File(path, storage::File::Mode::read).sync();
            }
        }
    });
}

} // namespace meniscus
