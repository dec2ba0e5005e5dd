/// The folder that a run writes.
#pragma once

#include "run/ledger.hpp"

#include <storage/manifest.hpp>

#include <optional>

namespace meniscus {

namespace files {
inline constexpr const char* pipeline = "pipeline.yaml";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* report = "report.html";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* previous_checkpoint = "checkpoint.previous.h5";
/// The folder for the user's versions of the tables that a restart has replaced.
inline constexpr const char* changed = "changed";
} // namespace files

/// The first rank holds the folder's lock, its manifest and its ledger. All ranks make the same calls, but for the
/// paths.
class OutputFolder {
public:
    /// Writes nothing. Throws InputError if another run is using the folder. With `allows_gaps`, the run goes on when
    /// frames are removed or changed.
    OutputFolder(std::filesystem::path path, const Ranks& ranks, bool allows_gaps);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] const Ranks& ranks() const { return ranks_; }
    /// Whether a run had written here before this one.
    [[nodiscard]] bool holds_results() const { return holds_results_; }
    /// The names that its manifest had, in the order of writing. For the first rank.
    [[nodiscard]] const std::vector<std::string>& listed() const { return listed_; }
    [[nodiscard]] bool lists(const std::string& name) const { return manifest_ && manifest_->contains(name); }

    /// Throws InputError if a new run would replace a file that Meniscus did not write.
    void refuse_foreign_files() const;

    /// Makes and locks the folder, and removes an earlier run's files.
    void open_anew();
    /// Locks the folder, and takes the files in it as this run's own.
    void open_to_restart();

    /// The path of a file that is about to be written. The first rank notes it in the manifest, and throws RunError if
    /// the folder is no longer this run's, or if the file is the copy of a table that has been changed.
    [[nodiscard]] std::string claim(const std::string& name);
    /// The same through `anchor`, for a file that one rank writes.
    [[nodiscard]] std::filesystem::path own(const std::string& name);
    /// A path for this process that stays with the folder, and never leads into one that has taken its place.
    [[nodiscard]] std::filesystem::path anchor() const;

    /// Whether this rank can still write through `anchor`: the folder may have been moved, but is no other run's.
    [[nodiscard]] bool is_anchored() const;
    /// Throws RunError if the path no longer leads to this run's folder. Any rank may call it alone.
    void require_own() const;
    /// Why the run must stop, if that is for what someone has done to the folder. Any rank may call it alone.
    [[nodiscard]] std::optional<std::string> interference() const;

    [[nodiscard]] const Ledger& ledger() const { return ledger_; }
    void continue_ledger(Ledger ledger) { ledger_ = std::move(ledger); }
    /// After a sample: enters what has been claimed into the ledger.
    void record();
    /// These throw RunError, on all ranks, if the folder or one of those files has been removed or changed.
    void check_tables();
    void check_frames();
    /// Brings the copies of the tables up to date.
    void copy_tables();

    /// Waits until the files that any rank has claimed since the last call are on the disk.
    void sync();

private:
    void open();
    void lock();
    void hold();
    [[nodiscard]] bool is_foreign(const std::string& name) const;
    void guard_table(const std::string& name);
    [[noreturn]] void stop_for_table(const std::string& name);

    std::filesystem::path path_;
    Ranks ranks_;
    std::optional<storage::Manifest> manifest_;
    std::vector<std::string> listed_;
    /// On the other ranks, one of which may have to write the summary of a failure: the folder and its manifest.
    std::optional<storage::File> open_folder_;
    std::optional<storage::File> open_manifest_;
    std::set<std::string> unsynced_;
    Ledger ledger_;
    /// The tables and frames that have been claimed since the last `record`.
    std::set<std::string> unrecorded_;
    std::optional<std::string> damage_;
    bool allows_gaps_;
    bool holds_results_ = false;
    bool restarted_ = false;
};

/// The first few of some faults of files, as part of a sentence.
[[nodiscard]] std::string list_losses(const std::vector<std::string>& losses);

/// Whether there is a file, a folder or a link of this name.
[[nodiscard]] bool present(const std::filesystem::path& path);

} // namespace meniscus
