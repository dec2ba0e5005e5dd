/// The list of the files that Meniscus has written in a folder, so that it never removes any other.
#pragma once

#include "storage/files.hpp"

#include <set>

namespace meniscus::storage {

/// Names are relative to the folder. A name stands for its draft too.
class Manifest {
public:
    static constexpr std::string_view file_name = ".manifest";

    /// Reads the list, or makes an empty one.
    explicit Manifest(const std::filesystem::path& folder);

    /// Claims the folder for as long as this object lives, and reads the list again. False if another process has it.
    [[nodiscard]] bool try_lock();

    [[nodiscard]] bool empty() const { return names_.empty(); }
    [[nodiscard]] bool contains(const std::string& name) const { return names_.contains(name); }

    /// Call it before writing the file. It makes the folders in the name, and refuses one that leads outside.
    void note(const std::string& name);

    /// Removes the files in the list, and the folders that this empties.
    void remove_files();

private:
    void read();

    std::filesystem::path folder_;
    File file_;
    std::set<std::string> names_;
};

} // namespace meniscus::storage
