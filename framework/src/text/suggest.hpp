/// Help with misspelt names.
#pragma once

#include <string>
#include <vector>

namespace meniscus {

/// " Did you mean 'NAME'?" for the nearest of the candidates or the one that begins so; nothing if there is neither.
[[nodiscard]] std::string did_you_mean(const std::string& name, const std::vector<std::string>& candidates);

/// The keys of a map, as candidates.
template <class Map>
[[nodiscard]] std::vector<std::string> keys_of(const Map& map) {
    std::vector<std::string> keys;
    keys.reserve(map.size());
    for (const auto& entry : map) {
        keys.push_back(entry.first);
    }
    return keys;
}

} // namespace meniscus
