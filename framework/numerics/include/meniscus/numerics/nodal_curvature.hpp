/// The curvature of the level surface through a cell's centre. Lengths are in cells.
#pragma once

#include <meniscus/loops.hpp>

#include <cmath>
#include <limits>

namespace meniscus::numerics {

/// The first and second derivatives of a field at one cell. In 2D those along z stay zero.
struct Derivatives {
    Vector first{};
    Vector second{};
    /// Entry `a` is the derivative along the two axes other than `a`.
    Vector mixed{};

    [[nodiscard]] double gradient_squared() const {
        return first[0] * first[0] + first[1] * first[1] + first[2] * first[2];
    }
};

/// Calls `body(a, b, c)`, with constants, for each plane of two axes a < b; c is the third axis.
template <int Dimension, class Body>
[[gnu::always_inline]] inline void for_each_plane(Body&& body) {
    constexpr std::integral_constant<int, 0> x;
    constexpr std::integral_constant<int, 1> y;
    constexpr std::integral_constant<int, 2> z;
    body(x, y, z);
    if constexpr (Dimension == 3) {
        body(x, z, y);
        body(y, z, x);
    }
}

/// f(+a, +b) - f(+a, -b) - f(-a, +b) + f(-a, -b), which is four times the mixed derivative at `f[0]`.
[[nodiscard]] inline double cross_difference(const double* f, Index a, Index b) {
    return (f[a + b] + f[-a - b]) - (f[a - b] + f[b - a]);
}

/// Central differences at `f[0]`, of order 2 or 4. They reach `Order / 2` cells.
template <int Dimension, int Order>
[[nodiscard, gnu::always_inline]] inline Derivatives central_derivatives(const double* f, const Strides& s) {
    static_assert(Order == 2 || Order == 4);
    // The differences over `n` cells, times `weight`.
    Derivatives d;
    const auto add = [&](Index n, double weight) {
        const double width = static_cast<double>(n);
        for_each_axis<Dimension>([&](auto a) {
            d.first[a] += weight / (2 * width) * (f[n * s[a]] - f[-n * s[a]]);
            d.second[a] += weight / (width * width) * (f[n * s[a]] + f[-n * s[a]] - 2 * f[0]);
        });
        for_each_plane<Dimension>([&](auto a, auto b, auto c) {
            d.mixed[c] += weight / (4 * width * width) * cross_difference(f, n * s[a], n * s[b]);
        });
    };
    if constexpr (Order == 2) {
        add(1, 1);
    } else { // Richardson's extrapolation
        add(1, 4.0 / 3);
        add(2, -1.0 / 3);
    }
    return d;
}

/// g . H g, for the gradient g and the Hessian H.
template <int Dimension>
[[nodiscard, gnu::always_inline]] inline double bending_along_gradient(const Derivatives& d) {
    double sum = 0;
    for_each_axis<Dimension>([&](auto a) { sum += d.first[a] * d.first[a] * d.second[a]; });
    for_each_plane<Dimension>([&](auto a, auto b, auto c) { sum += 2 * d.first[a] * d.first[b] * d.mixed[c]; });
    return sum;
}

/// kappa = div(g / |g|) = (|g|^2 trace(H) - g . H g) / |g|^3: the sum of the principal curvatures, positive for a
/// sphere. It is zero where the gradient vanishes.
template <int Dimension>
[[nodiscard, gnu::always_inline]] inline double curvature_of(const Derivatives& d) {
    const double g2 = d.gradient_squared();
    const double trace = d.second[0] + d.second[1] + d.second[2];
    return (g2 * trace - bending_along_gradient<Dimension>(d)) /
           (g2 * std::sqrt(g2) + std::numeric_limits<double>::min());
}

} // namespace meniscus::numerics
