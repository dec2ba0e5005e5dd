/// Mending a level set that has been cut out of its parent's.
#pragma once

#include <meniscus/level_sets.hpp>

#include <set>

namespace meniscus::breakup {

/// Gives the cells that are clamped outside their distance from the others, to first order, and refits. No cell that
/// the piece owns changes. All ranks call it with the same droplets.
void extend_distances(const Grid& grid, LevelSets& level_sets, const std::set<int>& droplets);

} // namespace meniscus::breakup
