/// Documents made from the plugins' descriptions.
#pragma once

#include "catalog/catalog.hpp"

namespace meniscus {

/// The manual's plugin reference.
[[nodiscard]] std::string plugins_markdown(const std::vector<std::shared_ptr<const Plugin>>& plugins);

/// A JSON Schema of the pipeline file, for editors.
[[nodiscard]] std::string pipeline_schema(const std::vector<std::shared_ptr<const Plugin>>& plugins);

} // namespace meniscus
