/// Arithmetic on numbers and vectors, and bounding boxes. The usual headers leave this one out, since a plugin may have
/// a `dot` of its own.
#pragma once

#include <meniscus/box.hpp>

namespace meniscus {

[[nodiscard]] inline Vector operator+(const Vector& a, const Vector& b) {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

[[nodiscard]] inline Vector operator-(const Vector& a, const Vector& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

[[nodiscard]] inline Vector operator*(double factor, const Vector& v) {
    return {factor * v[0], factor * v[1], factor * v[2]};
}

/// x + t n
[[nodiscard]] inline Vector along(const Vector& x, const Vector& n, double t) {
    return {x[0] + t * n[0], x[1] + t * n[1], x[2] + t * n[2]};
}

/// Unlike std::max and std::min these take values, so a loop that calls them vectorizes. Of a NaN and b they give b.
[[nodiscard]] inline double larger(double a, double b) {
    return a > b ? a : b;
}

[[nodiscard]] inline double smaller(double a, double b) {
    return a < b ? a : b;
}

[[nodiscard]] inline double square(double x) {
    return x * x;
}

[[nodiscard]] inline double dot(const Vector& a, const Vector& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

[[nodiscard]] inline Vector cross(const Vector& a, const Vector& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Several times faster than `length`, which guards against overflow.
[[nodiscard]] inline double norm(const Vector& v) {
    return std::sqrt(dot(v, v));
}

/// The coordinate of a corner along an axis on which a shape has no end.
inline constexpr double endless = 1e30;

/// A box in space. It starts empty.
struct Bounds {
    Vector low{endless, endless, endless};
    Vector high{-endless, -endless, -endless};

    void include(const Bounds& other) {
        for (int axis = 0; axis < 3; ++axis) {
            low[axis] = std::min(low[axis], other.low[axis]);
            high[axis] = std::max(high[axis], other.high[axis]);
        }
    }
    void include(const Vector& point) { include(Bounds{point, point}); }

    [[nodiscard]] Vector size() const { return high - low; }
    [[nodiscard]] double longest() const { return std::ranges::max(size()); }
    [[nodiscard]] Bounds grown(double by) const { return {low - Vector{by, by, by}, high + Vector{by, by, by}}; }

    [[nodiscard]] bool meets(const Bounds& other) const {
        return low[0] <= other.high[0] && other.low[0] <= high[0] && low[1] <= other.high[1] &&
               other.low[1] <= high[1] && low[2] <= other.high[2] && other.low[2] <= high[2];
    }

    [[nodiscard]] double squared_distance(const Vector& point) const {
        double sum = 0;
        for (int axis = 0; axis < 3; ++axis) {
            sum += square(point[axis] - std::min(std::max(point[axis], low[axis]), high[axis]));
        }
        return sum;
    }
};

} // namespace meniscus
