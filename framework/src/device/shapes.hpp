/// The shapes of droplets, channels and solids, as functions.
#pragma once

#include "pipeline/pipeline.hpp"

namespace meniscus {

class EarlierState;

/// A shape, whatever way the pipeline gives it.
struct InitialShape {
    /// Negative inside.
    std::function<double(const Vector&)> level;
    /// Around the shape. Without them, the shape is sought in the whole box.
    std::optional<std::array<Vector, 2>> corners;
    /// Whether `level` is to be taken as it is.
    bool is_distance = false;
    const DropletEntry* entry = nullptr;
    /// The opening on which it is the first droplet.
    std::optional<std::size_t> opening{};
    /// Whether `level` is nowhere more than the distance from the surface.
    bool bounds_distance = false;
    /// The run from which it comes, where it has the same number.
    const EarlierState* earlier = nullptr;
};

/// Constructs the plugin of a shape, which then lives as long as the function that it returns.
using ShapeMaker = std::function<std::shared_ptr<const Shape>(const DropletEntry&)>;

[[nodiscard]] std::vector<InitialShape> initial_shapes(const std::vector<DropletEntry>& entries, int dimension,
                                                       const ShapeMaker& make_shape);

/// f / |grad f|, which is the distance from f = 0 to first order, whatever the scale of f.
[[nodiscard]] double estimated_distance(const Grid& grid, const InitialShape& shape, const Vector& x);

} // namespace meniscus
