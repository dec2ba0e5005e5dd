/// Working with the density and the viscosity, which vary only near droplets.
#pragma once

#include <meniscus/loops.hpp>

#include <cmath>
#include <limits>

namespace meniscus::numerics {

/// The smoothed step (1 + x + sin(pi x) / pi) / 2, which is 0 below x = -1 and 1 above x = 1.
[[nodiscard]] inline double smoothed_step(double x) {
    // A call to sin would stop a loop from vectorizing. With y = 1 - |x| the distance from the nearer end, the step is
    // (y - sin(pi y) / pi) / 2 from that end's value, and this is its Taylor series, good to 1e-13.
    const double distance = 1 - (x < 0 ? -x : x);
    const double y = distance > 0 ? distance : 0;
    const double t = 9.869604401089358 * y * y;
    double series = 1;
#pragma GCC unroll 16
    for (int n = 22; n >= 4; n -= 2) {
        series = 1 - t * series * (1.0 / (n * (n + 1)));
    }
    const double rise = y * t * series * (1.0 / 12);
    return x < 0 ? rise : 1 - rise;
}

/// The share of the line between two points that lies inside a droplet, if phi is linear along it.
[[nodiscard]] constexpr double inside_share(double low, double high) {
    const double inside = (low < 0 ? -low : 0) + (high < 0 ? -high : 0);
    const double whole = (low < 0 ? -low : low) + (high < 0 ? -high : high);
    return inside / (whole > 0 ? whole : 1);
}

/// The viscosity on the edge at the upper end of cell i along two strides, from the four cells around it.
template <class Cells>
[[nodiscard]] constexpr double edge_mean(Mean mean, const Cells& mu, Index i, Index a, Index b) {
    const double p = mu[i];
    const double q = mu[i + a];
    const double r = mu[i + b];
    const double s = mu[i + a + b];
    // 4 / (1/p + 1/q + 1/r + 1/s), with one division, and zero beside an inviscid fluid.
    constexpr double tiny = std::numeric_limits<double>::min();
    return mean == Mean::arithmetic ? 0.25 * ((p + q) + (r + s))
                                    : 4 * (p * q) * (r * s) / ((p + q) * (r * s) + (r + s) * (p * q) + tiny);
}

/// The mean of `function(value)` over the grid, in its cells or another part, at a cost in proportion to the ranges.
template <class Function>
[[nodiscard]] double mean_of(const Grid& grid, const MaterialField& field, Function function, int part = 0) {
    const double background = field.background();
    const double usual = function(background);
    double total = 0;
    vectorized([&, background, usual] {
        for_each_row(intersection(grid.local(), field.varying()), [&](const Cell& first, int length) {
            const IndexRange& range = field.range(first);
            const double* excess = &field.excess(part).at(first);
            const int end = std::min(range.high - first[0], length);
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int i = std::max(range.low - first[0], 0); i < end; ++i) {
                sum += function(background + excess[i]) - usual;
            }
            total += sum;
        });
    });
    return usual + grid.ranks().sum(total) / static_cast<double>(grid.whole().cells());
}

/// The same over the faces across each of some periodic axes. Without values on faces, the cells stand for them.
template <class Function>
[[nodiscard]] Vector means_on_faces(const Grid& grid, const MaterialField& field, std::span<const int> axes,
                                    Function function) {
    Vector means{};
    for (const int axis : axes) {
        if (field.has_faces()) {
            means[axis] = mean_of(grid, field, function, MaterialField::face_part(axis));
        } else {
            means[axis] = axis == axes.front() ? mean_of(grid, field, function) : means[axes.front()];
        }
    }
    return means;
}

/// The longest stable Adams-Bashforth step for a kinematic viscosity. The fastest mode decays at 4 d nu / h^2, and the
/// scheme is stable while that times the step is under 1.
[[nodiscard]] inline double viscous_limit(const Grid& grid, double nu) {
    return nu > 0 ? 0.9 * grid.spacing() * grid.spacing() / (4 * grid.dimension() * nu)
                  : std::numeric_limits<double>::infinity();
}

/// The longest stable step of a restoring force beside an implicit viscosity, from those that inertia alone and
/// viscosity alone would allow (Galusinski and Vigneaux, J. Comput. Phys. 227, 2008).
[[nodiscard]] inline double damped_limit(double inertial, double viscous) {
    return 0.5 * viscous + std::hypot(0.5 * viscous, inertial);
}

} // namespace meniscus::numerics
