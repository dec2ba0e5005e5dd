/// Curves of the plane as chains of points, whose chords stay within `sag` of the curve.
#pragma once

#include "../geometry.hpp"

#include <vector>

namespace meniscus::shapes {

using Chain = std::vector<Vector>;

/// x -> origin + x[0] u + x[1] v.
struct PlaneMap {
    Vector origin{};
    Vector u{1, 0, 0};
    Vector v{0, 1, 0};

    Vector operator()(const Vector& x) const { return origin + x[0] * u + x[1] * v; }
    /// This map after another.
    PlaneMap operator()(const PlaneMap& first) const {
        return {(*this)(first.origin), first.u[0] * u + first.u[1] * v, first.v[0] * u + first.v[1] * v};
    }
    [[nodiscard]] double stretch() const { return std::max(norm(u), norm(v)); }
};

/// The image of an arc of the unit circle. Angles are in radians, anticlockwise.
[[nodiscard]] Chain arc(const PlaneMap& ellipse, double start, double sweep, double sag);

/// Continues a chain to a point. `bulge` is the tangent of a quarter of the angle through which the way turns left.
void add_bulge(Chain& chain, const Vector& to, double bulge, double sag);

/// A rational B-spline.
struct Spline {
    int degree = 0;
    /// They rise, and are `degree + 1` more than the control points.
    std::vector<double> knots;
    /// Each is (w x, w y, w), with a positive weight w.
    std::vector<Vector> controls;
};

[[nodiscard]] Chain flattened(const Spline& spline, double sag);

} // namespace meniscus::shapes
