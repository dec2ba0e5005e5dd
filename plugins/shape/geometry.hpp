/// What all shapes share: their bounding boxes, and the distance to a prism.
#pragma once

#include <meniscus/problem.hpp>
#include <meniscus/vector_algebra.hpp>

namespace meniscus::shapes {

template <class Points>
Bounds bounds_of(const Points& points) {
    Bounds bounds;
    for (const Vector& point : points) {
        bounds.include(point);
    }
    return bounds;
}

/// The box of the run. It is flat in 2D.
inline Bounds box_of(const Problem& problem) {
    Bounds box{problem.origin, problem.origin};
    for (int axis = 0; axis < problem.dimension; ++axis) {
        box.high[axis] += problem.cells[axis] * problem.spacing;
    }
    return box;
}

/// Along a periodic axis an endless shape is one period long: any more would overlap its own image.
inline std::array<Vector, 2> corners_in(const Problem& problem, Bounds bounds) {
    const Bounds period = box_of(problem).grown(-1e-6 * problem.spacing);
    for (int axis = 0; axis < problem.dimension; ++axis) {
        if (problem.periodic(axis) && (bounds.low[axis] <= -endless || bounds.high[axis] >= endless)) {
            bounds.low[axis] = period.low[axis];
            bounds.high[axis] = period.high[axis];
        }
    }
    return {bounds.low, bounds.high};
}

/// The signed distance from an interval.
inline double interval_distance(double x, double low, double high) {
    return std::max(low - x, x - high);
}

/// The signed distance from the product of two sets in orthogonal subspaces, given that from each.
inline double prism_distance(double a, double b) {
    return a > 0 && b > 0 ? std::sqrt(a * a + b * b) : std::max(a, b);
}

} // namespace meniscus::shapes
