/// What is refused, with an InputError on all ranks, or warned of in the droplets at the start of a run.
#pragma once

#include "initial/initial_shapes.hpp"

namespace meniscus {

[[nodiscard]] inline bool is_in_fluid(const Grid& grid, const Cell& cell) {
    return solids_of(grid) == nullptr || grid.device()->distance.at(cell) > 0;
}

/// Refuses a shape that lies outside the box, or overlaps its own periodic image.
void check_place(const Grid& grid, const std::vector<InitialShape>& shapes, std::size_t droplet, bool single);

/// Refuses droplets too small for the grid, and warns of those that are poorly resolved, have a part thinner than a
/// cell or fill the box. `inside` is the count of cells in each, or NaN if its formula gave one.
void check_sizes(const LevelSets& level_sets, const std::vector<InitialShape>& shapes,
                 const std::vector<double>& inside, std::vector<std::string>& warnings);

/// Warns of droplets that start on an inflow, are cut off at a periodic boundary or nearly meet their own image.
void warn_about_boundaries(const LevelSets& level_sets, const std::vector<InitialShape>& shapes, bool single,
                           std::vector<std::string>& warnings);

void check_overlaps(const LevelSets& level_sets, const std::vector<InitialShape>& shapes, bool single);

} // namespace meniscus
