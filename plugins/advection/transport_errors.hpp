/// Flows with exact solutions, for the tests of the advection plugins. Errors are in units of the box.
#pragma once

#include <meniscus/bench.hpp>

#include <cmath>
#include <string>

namespace meniscus {

/// A droplet of radius 0.25 in the unit box. The band is so wide that its edge does not reach the interface.
inline Bench one_droplet(const std::string& stage, int dimension, int cells) {
    const std::string text = dimension == 2 ? R"(
        grid: {size: [1, 1], cells: [n, n], band: n / 2}
        droplets: [sphere: {center: [0.5, 0.5], radius: 0.25}])"
                                            : R"(
        grid: {size: [1, 1, 1], cells: [n, n, n], band: n / 2}
        droplets: [sphere: {center: [0.5, 0.5, 0.5], radius: 0.25}])";
    return Bench(text + "\n        parameters: {n: " + std::to_string(cells) + "}", {"stages.advection=" + stage});
}

/// The error at the interface after a move along a diagonal, in steps so short that only the spatial error is left.
inline double translation_error(const std::string& plugin, int dimension, int cells, int steps) {
    const Vector u{1, -0.7, dimension == 3 ? 0.4 : 0.0};
    const double time = 0.03;
    Bench bench = one_droplet(plugin, dimension, cells);
    bench.fill(fields::velocity, [&](const Vector&) { return u; });
    bench.advance(time / steps, steps);
    return bench.error(fields::level_set, [&](int, const Vector& x) {
        const double z = dimension == 3 ? x[2] - 0.5 - u[2] * time : 0.0;
        return std::hypot(x[0] - 0.5 - u[0] * time, x[1] - 0.5 - u[1] * time, z) - 0.25;
    });
}

/// The error after the strain (x, -y) about the centre, on a grid so fine that only the error in time is left.
inline double strain_error(const std::string& stage, int steps) {
    const double time = 0.04;
    Bench bench = one_droplet(stage, 2, 96);
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{x[0] - 0.5, 0.5 - x[1], 0}; });
    const auto exact = [](double t) {
        // A polynomial, which the stencils differentiate exactly.
        return [t](int, const Vector& x) {
            return 2 * (std::pow((x[0] - 0.5) * std::exp(-t), 2) + std::pow((x[1] - 0.5) * std::exp(t), 2)) - 0.125;
        };
    };
    bench.fill(fields::level_set, exact(0));
    bench.advance(time / steps, steps);
    return bench.error(fields::level_set, exact(time));
}

} // namespace meniscus
