/// Loading one plugin library.
#pragma once

#include "catalog/catalog.hpp"

namespace meniscus {

/// Loads the plugin NAME from a file NAME.so. Throws InputError, with the path and the cause, if it is unusable.
[[nodiscard]] Plugin load_plugin(const std::filesystem::path& path);

/// The plugin as its refinement describes it for one stage's parameters. Throws InputError.
[[nodiscard]] Plugin refined(Plugin plugin, const ParameterValues& parameters);

} // namespace meniscus
