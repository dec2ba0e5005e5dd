/// The manual's plugin reference, made from the plugins' descriptions.
#pragma once

#include "catalog/catalog.hpp"

namespace meniscus {

[[nodiscard]] std::string plugins_markdown(const std::vector<std::shared_ptr<const Plugin>>& plugins);

} // namespace meniscus
