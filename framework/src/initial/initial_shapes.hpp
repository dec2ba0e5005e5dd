/// The level sets at the start of a run.
#pragma once

#include "device/shapes.hpp"
#include "level_sets/store.hpp"
#include "pipeline/earlier_state.hpp"

namespace meniscus {

/// Adds a droplet for each opening of droplet fluid that none covers.
/// Throws InputError for droplets that miss the box, overlap or are too small, and warns of poorly resolved ones.
[[nodiscard]] LevelSets make_level_sets(const Grid& grid, std::vector<InitialShape> shapes, bool single,
                                        const LevelSets::Store::Options& options, std::vector<std::string>& warnings);

} // namespace meniscus
