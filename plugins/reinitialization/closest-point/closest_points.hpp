/// Making a level set a distance function without moving its interface.
#pragma once

#include <meniscus/level_sets.hpp>

#include <set>

namespace meniscus::closest_point {

/// Sets phi, in the whole window of each chosen droplet, to the signed distance from the zero level of a high-order
/// interpolant of phi, and then refits the bands. All ranks call it, and all holders of a droplet must choose alike.
/// thin_sheets.hpp explains `freezes_sheets`.
void redistance(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen, bool freezes_sheets);

} // namespace meniscus::closest_point
