/// Making a level set a distance function without moving its interface.
#pragma once

#include <meniscus/level_sets.hpp>

#include <set>

namespace meniscus::numerics {

/// Sets phi, in the whole window of each chosen droplet, to the signed distance from the zero level of a high-order
/// interpolant of phi, and then refits the bands. All ranks call it, and all holders of a droplet must choose alike.
void redistance(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen);

/// The cells within `reach` of a patch in which to look for the interface. They end two cells beyond a side of the box
/// that is not periodic, since phi is only a guess out there.
[[nodiscard]] Box surroundings(const Grid& grid, const Patch& patch, int reach);

} // namespace meniscus::numerics
