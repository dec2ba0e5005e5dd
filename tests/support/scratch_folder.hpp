/// A temporary folder for a test, and readers for the text files in it.
#pragma once

#include <meniscus/ranks.hpp>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace meniscus::testing {

struct Csv {
    std::string header;
    std::map<std::string, std::vector<double>> columns;
};

/// All ranks share it. It is removed with all that it holds. Names are relative to it.
class ScratchFolder {
public:
    explicit ScratchFolder(const Ranks& ranks = {});
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    /// The path of a file, whose folder it makes.
    [[nodiscard]] std::string prepare(const std::string& name) const;
    void write(const std::string& name, const std::string& contents) const;

    [[nodiscard]] bool has(const std::string& name) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    /// Throws if a row is short, long or unfinished.
    [[nodiscard]] Csv csv(const std::string& name) const;
    /// The contents of all files below a folder, by their names within it.
    [[nodiscard]] std::map<std::string, std::string> files(const std::string& folder) const;

private:
    Ranks ranks_;
    std::filesystem::path path_;
};

} // namespace meniscus::testing
