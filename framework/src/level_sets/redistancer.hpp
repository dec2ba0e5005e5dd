/// The one piece of numerics that the core needs. Whoever makes a Simulation supplies it.
#pragma once

#include <meniscus/level_sets.hpp>

#include <set>

namespace meniscus {

/// Makes distance functions of some level sets and refits their bands: of initial shapes, and of a checkpoint's level
/// sets when their band has grown. It is not the pipeline's reinitialization stage, so that every method starts alike.
using Redistancer = void (*)(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen);

} // namespace meniscus
