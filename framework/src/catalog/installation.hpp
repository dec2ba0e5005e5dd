/// Where the shipped files are, in a build tree or an installed one, wherever it has been moved.
#pragma once

#include <filesystem>
#include <set>
#include <string_view>

namespace meniscus {

[[nodiscard]] std::string_view program_version();

[[nodiscard]] std::set<std::filesystem::path> framework_libraries();

[[nodiscard]] std::filesystem::path shipped_plugins();
[[nodiscard]] std::filesystem::path shipped_pipelines();
/// The folder that holds the pipelines and the templates of `meniscus new-plugin`.
[[nodiscard]] std::filesystem::path shipped_data();

} // namespace meniscus
