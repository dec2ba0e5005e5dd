/// A JSON Schema of the pipeline file, for editors.
#pragma once

#include "catalog/catalog.hpp"

namespace meniscus {

/// The shipped schema of the fixed keys, with the names and parameters of these plugins added.
[[nodiscard]] std::string pipeline_schema(const std::vector<std::shared_ptr<const Plugin>>& plugins);

} // namespace meniscus
