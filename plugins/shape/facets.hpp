/// The pieces of a boundary: segments in the plane z = 0, and triangles in space. Each has as many corners as its space
/// has dimensions.
#pragma once

#include "effort.hpp"
#include "geometry.hpp"

#include <vector>

namespace meniscus::shapes {

using Segment = std::array<Vector, 2>;
using Triangle = std::array<Vector, 3>;

/// To the right of the segment, and as long as it is.
inline Vector normal_of(const Segment& s) {
    return {s[1][1] - s[0][1], s[0][0] - s[1][0], 0};
}

/// Towards a viewer who sees the corners go anticlockwise. Its length is twice the area.
inline Vector normal_of(const Triangle& t) {
    return cross(t[1] - t[0], t[2] - t[0]);
}

inline double squared_distance(const Segment& s, const Vector& point) {
    const Vector edge = s[1] - s[0];
    const Vector offset = point - s[0];
    const double along = dot(offset, edge);
    const double whole = dot(edge, edge);
    const Vector across = along <= 0 ? offset : along >= whole ? offset - edge : offset - along / whole * edge;
    return dot(across, across);
}

/// The nearest point is on an edge beyond which the point lies, or else straight below the point.
inline double squared_distance(const Triangle& t, const Vector& point) {
    const Vector normal = normal_of(t);
    double least = std::numeric_limits<double>::infinity();
    for (int n = 0; n < 3; ++n) {
        const Segment edge{t[n], t[n == 2 ? 0 : n + 1]};
        if (dot(cross(edge[1] - edge[0], point - edge[0]), normal) <= 0) {
            least = std::min(least, squared_distance(edge, point));
        }
    }
    return std::isfinite(least) ? least : square(dot(point - t[0], normal)) / dot(normal, normal);
}

/// 1 if a ray passes through from back to front, -1 if from front to back, and 0 if it misses.
inline int crossing(const Segment& s, const Vector& start, const Vector& direction) {
    const Vector a = s[0] - start;
    const Vector b = s[1] - start;
    const bool ends_left = cross(direction, b)[2] > 0;
    if ((cross(direction, a)[2] > 0) == ends_left || (cross(a, b)[2] > 0) != ends_left) {
        return 0;
    }
    return ends_left ? 1 : -1;
}

/// The ray passes through if it passes the three edges on the same hand, and their plane is ahead.
inline int crossing(const Triangle& t, const Vector& start, const Vector& direction) {
    const Vector a = t[0] - start;
    const Vector b = t[1] - start;
    const Vector c = t[2] - start;
    const Vector bc = cross(b, c);
    const bool forwards = dot(bc, direction) > 0;
    if ((dot(cross(c, a), direction) > 0) != forwards || (dot(cross(a, b), direction) > 0) != forwards) {
        return 0;
    }
    const double ahead = dot(a, normal_of(t));
    return forwards ? static_cast<int>(ahead > 0) : -static_cast<int>(ahead < 0);
}

/// Cuts a facet wherever one of the others crosses it or ends on it, so that each piece is wholly inside or outside of
/// the bodies that the others bound. The pieces face the same way as the facet.
[[nodiscard]] std::vector<Segment> pieces_of(const Segment& facet, const std::vector<const Segment*>& others,
                                             double tolerance, Effort& effort);
[[nodiscard]] std::vector<Triangle> pieces_of(const Triangle& facet, const std::vector<const Triangle*>& others,
                                              double tolerance, Effort& effort);

} // namespace meniscus::shapes
