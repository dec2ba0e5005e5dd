/// Where each droplet is, how it moves and how it is stretched.
#pragma once

#include <meniscus/level_sets.hpp>

#include <functional>

namespace meniscus::numerics {

using Matrix = std::array<Vector, 3>;

/// Means over the part of a droplet that is in the box.
struct Moments {
    double volume = 0;
    Vector centroid{}; ///< Unwrapped across periodic boundaries.
    Vector velocity{};
    Matrix spread{}; ///< The mean of (x - centroid) (x - centroid)^T.
};

/// The moments of the held droplets. All ranks call it. Needs a reach of 1 in the level sets and in the
/// velocity, which may be null.
[[nodiscard]] ByDroplet<Moments> moments(const Grid& grid, const LevelSets& level_sets, const VectorField* velocity);

/// Calls `body(patch, cell, fraction)` for each cell of this rank that is at least partly inside a droplet. What lies
/// in solids does not count. Needs a reach of 1.
void for_each_inside(const Grid& grid, const LevelSets& level_sets,
                     const std::function<void(const Patch&, const Cell&, double)>& body);

/// The position along an axis of the symmetry plane that cuts a held droplet, if one does.
[[nodiscard]] std::optional<double> symmetry_plane(const Grid& grid, const LevelSets& level_sets, int droplet,
                                                   int axis);

/// How many mirror images of the part in the box, that part included, make the whole droplet: 1, 2, 4 or 8.
[[nodiscard]] int mirror_images(const Grid& grid, const LevelSets& level_sets, int droplet);

/// The diameter of the sphere (in 2D, the circle) with a volume.
[[nodiscard]] double equivalent_diameter(double volume, int dimension);

} // namespace meniscus::numerics
