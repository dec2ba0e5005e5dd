/// The ellipsoid with the second moments of a whole droplet, its mirror images included.
#pragma once

#include <meniscus/numerics/moments.hpp>

namespace meniscus::statistics {

struct Axes {
    /// The full lengths L and B of the longest and the shortest.
    double major = 0;
    double minor = 0;
    /// In degrees from x.
    double angle = 0;
    /// (L - B) / (L + B).
    double deformation = 0;
};

[[nodiscard]] Axes axes_of(const Grid& grid, const LevelSets& level_sets, int droplet,
                           const numerics::Moments& moments);

} // namespace meniscus::statistics
