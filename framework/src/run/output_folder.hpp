/// The folder that a run writes.
#pragma once

#include <meniscus/ranks.hpp>
#include <storage/manifest.hpp>

#include <optional>

namespace meniscus {

namespace files {
inline constexpr const char* pipeline = "pipeline.yaml";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* report = "report.html";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* previous_checkpoint = "checkpoint.previous.h5";
} // namespace files

/// The first rank holds the folder's lock and its manifest. All ranks make the same calls, but for the paths.
class OutputFolder {
public:
    /// Writes nothing. Throws InputError if another run is using the folder.
    OutputFolder(std::filesystem::path path, const Ranks& ranks);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] const Ranks& ranks() const { return ranks_; }
    /// Whether a run had written here before this one.
    [[nodiscard]] bool holds_results() const { return holds_results_; }

    /// Throws InputError if a new run would replace a file that Meniscus did not write.
    void refuse_foreign_files() const;

    /// Makes and locks the folder, and removes an earlier run's files.
    void open_anew();
    /// Locks the folder, and takes the files in it as this run's own.
    void open_to_restart();

    /// The path of a file that is about to be written. The first rank notes it in the manifest.
    [[nodiscard]] std::string claim(const std::string& name);

    /// Waits until the files that any rank has claimed since the last call are on the disk.
    void sync();

private:
    void open();
    void lock();
    [[nodiscard]] bool is_foreign(const std::string& name) const;

    std::filesystem::path path_;
    Ranks ranks_;
    std::optional<storage::Manifest> manifest_;
    std::set<std::string> unsynced_;
    bool holds_results_ = false;
    bool restarted_ = false;
};

/// Whether there is a file, a folder or a link of this name.
[[nodiscard]] bool present(const std::filesystem::path& path);

} // namespace meniscus
