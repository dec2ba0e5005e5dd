/// All that the readers ask of the file system. The fuzzers replace it with files held in memory.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {

/// The one true path of a regular file; nothing if there is no such file.
[[nodiscard]] std::optional<std::filesystem::path> real_file(const std::filesystem::path& path);

/// Throws InputError if the file is unreadable, not a regular one, or too large.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path);

/// The names of the shipped pipelines and studies, such as "methods/default", in order.
[[nodiscard]] std::vector<std::string> shipped_names();

} // namespace meniscus
