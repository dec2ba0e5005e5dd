/// Where the shipped files are, in a build tree or an installed one, wherever it has been moved.
#pragma once

#include <filesystem>
#include <string_view>

namespace meniscus {

[[nodiscard]] std::string_view program_version();

/// The other paths start from this one. Unlike the executable's, it is also right in a test program or a user's own.
[[nodiscard]] const std::filesystem::path& core_library();

[[nodiscard]] std::filesystem::path shipped_plugins();
[[nodiscard]] std::filesystem::path shipped_pipelines();
/// The folder that holds the pipelines and the templates of `meniscus new-plugin`.
[[nodiscard]] std::filesystem::path shipped_data();

} // namespace meniscus
