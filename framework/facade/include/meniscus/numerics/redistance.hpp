/// The scheme of the plugin `closest-point`, for other plugins to call.
#pragma once

#include <meniscus/numerics/reinitialization.hpp>

namespace meniscus::numerics {

/// Sets phi, in the whole window of each chosen droplet, to the signed distance from its interface, and then refits
/// the bands. All ranks call it, and all holders of a droplet must choose alike.
void redistance(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen);

} // namespace meniscus::numerics
