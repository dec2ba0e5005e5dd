/// Help with misspelt names.
#pragma once

#include <string>
#include <vector>

namespace meniscus {

/// " Did you mean 'NAME'?" for the nearest of the candidates, or nothing if none is near.
[[nodiscard]] std::string did_you_mean(const std::string& name, const std::vector<std::string>& candidates);

} // namespace meniscus
