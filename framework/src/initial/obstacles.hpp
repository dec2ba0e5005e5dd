/// Keeps `random` droplets clear of what only the grid shows: walls, solids and droplets of a plugin's shape.
#pragma once

#include "device/shapes.hpp"

namespace meniscus {

using ShapesOf = std::function<std::vector<InitialShape>(const std::vector<DropletEntry>&)>;

/// Packs each of the pipeline's `random_groups` anew, unless it is clear already. All ranks call it, and get the same.
/// Throws InputError if one finds no room.
void avoid_obstacles(const Grid& grid, Pipeline& pipeline, const ShapesOf& shapes_of);

} // namespace meniscus
