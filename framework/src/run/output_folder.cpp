#include "run/output_folder.hpp"
#include "text/text.hpp"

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

std::string list_losses(const std::vector<std::string>& losses) {
    constexpr std::ptrdiff_t most_named = 4;
    const std::ptrdiff_t rest = std::ssize(losses) - most_named;
    return rest > 0 ? fmt::format("{}; and so on for {} more",
                                  joined({losses.begin(), losses.begin() + most_named}, "; "), rest)
                    : joined(losses, "; ");
}

OutputFolder::OutputFolder(std::filesystem::path path, const Ranks& ranks, bool allows_gaps)
    : path_(std::move(path)), ranks_(ranks), allows_gaps_(allows_gaps) {
    storage::on_root(ranks_, [&] {
        if (present(path_ / storage::Manifest::file_name)) {
            lock();
            listed_ = storage::Manifest::listed_in(anchor());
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

void OutputFolder::hold() {
    if (!ranks_.is_root() && present(path_ / storage::Manifest::file_name)) {
        open_folder_.emplace(path_, storage::File::Mode::read);
        open_manifest_.emplace(anchor() / storage::Manifest::file_name, storage::File::Mode::read);
    }
}

std::filesystem::path OutputFolder::anchor() const {
    if (manifest_) {
        return manifest_->anchor();
    }
    return open_folder_ ? open_folder_->alias() : path_;
}

bool OutputFolder::is_anchored() const {
    return manifest_ ? manifest_->is_in(anchor())
                     : open_manifest_ && open_manifest_->is_at(anchor() / storage::Manifest::file_name);
}

std::optional<std::string> OutputFolder::interference() const {
    if (manifest_ ? manifest_->is_in(path_)
                  : !open_manifest_ || open_manifest_->is_at(path_ / storage::Manifest::file_name)) {
        return damage_;
    }
    if (is_anchored()) {
        return fmt::format("The run has stopped, since its folder {} has been moved to {}. Give that as --out, with "
                           "--resume, to go on.",
                           path_.string(), storage::shown(anchor()).string());
    }
    return fmt::format("The run has stopped, since its folder {}, or the {} in it, has been removed or replaced. It "
                       "leaves alone what is there now.",
                       path_.string(), storage::Manifest::file_name);
}

void OutputFolder::require_own() const {
    if (const std::optional<std::string> message = interference()) {
        throw RunError(*message);
    }
}

bool OutputFolder::is_foreign(const std::string& name) const {
    return !restarted_ && !lists(name) && present(path_ / name);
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
        require_own();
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
                std::filesystem::remove(anchor() / name);
            }
        }
        manifest_->remove_files();
    });
    storage::together(ranks_, [&] { hold(); });
}

void OutputFolder::open_to_restart() {
    restarted_ = true;
    storage::on_root(ranks_, [&] {
        open();
        if (manifest_->contains(files::report)) {
            std::filesystem::remove(anchor() / files::report);
        }
    });
    storage::together(ranks_, [&] { hold(); });
}

std::string OutputFolder::claim(const std::string& name) {
    if (manifest_) {
        require_own();
        if (is_foreign(name)) {
            throw RunError(foreign_file_message(path_ / name));
        }
        if (const std::string table = storage::original_name(name); !table.empty()) {
            guard_table(table);
        } else if (is_frame(name)) {
            unrecorded_.insert(name);
        }
        manifest_->note(name);
    }
    unsynced_.insert(name);
    return path_ / name;
}

std::filesystem::path OutputFolder::own(const std::string& name) {
    static_cast<void>(claim(name));
    return anchor() / name;
}

void OutputFolder::guard_table(const std::string& name) {
    if (!unrecorded_.insert(name).second) {
        return;
    }
    const auto known = ledger_.tables.find(name);
    if (known == ledger_.tables.end()) {
        if (storage::stamp_of(anchor() / name).bytes > 0) {
            throw RunError(foreign_file_message(path_ / name));
        }
        return;
    }
    known->second.adopted = false;
    if (!is_unchanged(anchor() / name, known->second)) {
        stop_for_table(name);
    }
}

void OutputFolder::stop_for_table(const std::string& name) {
    require_own();
    damage_ = fmt::format("The run has stopped, since {} while it was writing there. --resume restores the table and "
                          "goes on. To work on a table of a live run, copy it.",
                          fate_of({}, path_ / name));
    throw RunError(*damage_);
}

void OutputFolder::record() {
    std::vector<std::string> frames;
    storage::on_root(ranks_, [&] {
        for (const std::string& name : std::exchange(unrecorded_, {})) {
            if (is_frame(name) && present(anchor() / name)) {
                frames.push_back(name);
            } else if (!is_frame(name) && !catch_up(anchor() / name, ledger_.tables[name])) {
                stop_for_table(name);
            }
        }
    });
    ledger_.add_frames(path_, frames, ranks_);
}

void OutputFolder::check_tables() {
    storage::on_root(ranks_, [&] {
        require_own();
        for (auto table = ledger_.tables.begin(); table != ledger_.tables.end();) {
            if (is_unchanged(anchor() / table->first, table->second)) {
                ++table;
            } else if (table->second.adopted) {
                table = ledger_.tables.erase(table);
            } else {
                stop_for_table(table->first);
            }
        }
    });
}

void OutputFolder::check_frames() {
    const std::vector<std::string> losses = ledger_.drop_lost_frames(path_, ranks_);
    storage::on_root(ranks_, [&] {
        require_own();
        if (!losses.empty() && !allows_gaps_) {
            throw RunError(fmt::format("The run has stopped, since in {}, {}. Put that right and --resume, or go on "
                                       "without it with --resume --allow-gaps.",
                                       path_.string(), list_losses(losses)));
        }
    });
}

void OutputFolder::copy_tables() {
    storage::on_root(ranks_, [&] {
        for (auto& [name, table] : ledger_.tables) {
            if (const std::string copy = storage::copy_name(name); !table.adopted) {
                manifest_->note(copy);
                unsynced_.insert(copy);
                update_copy(anchor() / name, anchor() / copy, table);
            }
        }
    });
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
