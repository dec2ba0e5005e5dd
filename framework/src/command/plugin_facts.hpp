/// A plugin's description in words and as JSON.
#pragma once

#include "catalog/catalog.hpp"

namespace meniscus {

/// Like "number" or "list of expressions".
[[nodiscard]] std::string_view type_of(const Parameter& parameter);
/// As a pipeline file would give it; empty if the parameter is required.
[[nodiscard]] std::string default_of(const Parameter& parameter);
/// Like "above 0, at most 1" or "uniform | curvature"; empty if any value will do.
[[nodiscard]] std::string range_of(const Parameter& parameter);

/// An array with an object for each plugin.
[[nodiscard]] std::string plugins_json(const std::vector<std::shared_ptr<const Plugin>>& plugins);

} // namespace meniscus
