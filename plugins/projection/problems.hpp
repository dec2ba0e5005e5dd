/// Problems with known answers, for the tests of the projections.
#pragma once

#include <meniscus/bench.hpp>

#include <cmath>
#include <numbers>

namespace meniscus::testing {

inline constexpr double wave_number = 2 * std::numbers::pi;

/// A projection alone, on a unit square, between fluids of density 1 and `ratio`.
inline Bench projection_bench(const std::string& stage, double ratio, std::vector<std::string> overrides = {}) {
    overrides.push_back("stages.projection=" + stage);
    overrides.push_back("fluids.droplet.density=" + std::to_string(ratio));
    return Bench(R"(
        grid: {size: [1, 1], cells: [23, 23]}
        fluids: {ambient: {density: 1, viscosity: 0}, droplet: {viscosity: 0}, surface_tension: 1}
        stages: {poisson: fft})",
                 overrides);
}

/// The largest flux out of a cell, over all ranks.
inline double largest_divergence(Bench& bench) {
    const Grid& grid = bench.grid();
    const VectorField& u = bench.field(fields::velocity);
    double largest = 0;
    for_each_in(grid.local(), [&](const Cell& cell) {
        double sum = 0;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            sum += u[axis].at(cell) - u[axis][grid.index(cell) - grid.strides()[axis]];
        }
        largest = std::isnan(sum) ? std::numeric_limits<double>::infinity() : std::max(largest, std::abs(sum));
    });
    return grid.ranks().max(largest);
}

/// A disc of density `ratio`, with a smooth rim.
inline Bench::ScalarFormula heavy_disc(double ratio) {
    return [ratio](const Vector& x) {
        return 1 + (ratio - 1) * std::clamp(0.5 - 8 * (std::hypot(x[0] - 0.45, x[1] - 0.55) - 0.25), 0.0, 1.0);
    };
}

/// Takes a step from u* = a divergence-free flow + dt grad(p) / rho, where p is `amplitude` times a wave, and returns
/// what is left beside the divergence-free flow, over dt.
inline double push_and_project(Bench& bench, const Bench::ScalarFormula& rho, double amplitude, double dt) {
    const auto shear = [](const Vector& x) { return Vector{std::sin(wave_number * x[1]), 0, 0}; };
    const auto p = [](const Vector& x) { return std::cos(wave_number * x[0]) * std::sin(wave_number * x[1]); };
    const double h = bench.grid().spacing();
    // The first call starts the stage, which must not see the push.
    static_cast<void>(bench.limits());
    bench.fill(fields::density, rho);
    bench.fill(fields::velocity, [&](const Vector& x) {
        Vector u = shear(x);
        for (int axis = 0; axis < 2; ++axis) {
            Vector below = x;
            Vector above = x;
            below[axis] -= h / 2;
            above[axis] += h / 2;
            u[axis] += dt * amplitude * (p(above) - p(below)) / h * 2 / (rho(above) + rho(below));
        }
        return u;
    });
    bench.advance(dt);
    return bench.error(fields::velocity, shear) / dt;
}

/// The speed after some steps from rest, with a pressure jump of 1 around a disc that changes its size in each.
inline double speed_under_balanced_jumps(Bench& bench, double ratio) {
    const Grid& grid = bench.grid();
    bench.fill(fields::density, heavy_disc(ratio));
    for (int step = 0; step < 6; ++step) {
        const auto inside = [&](const Cell& cell) {
            const Vector x = grid.center(cell);
            return std::hypot(x[0] - 0.45, x[1] - 0.55) < 0.2 + 0.01 * step ? 1.0 : 0.0;
        };
        JumpField& jumps = bench.field(fields::jump);
        jumps.clear();
        for_each_in(grid.local(), [&](const Cell& cell) {
            jumps.add(0, grid.index(cell), inside({cell[0] + 1, cell[1], 0}) - inside(cell));
            jumps.add(1, grid.index(cell), inside({cell[0], cell[1] + 1, 0}) - inside(cell));
        });
        bench.advance(0.01);
    }
    return bench.error(fields::velocity, [](const Vector&) { return Vector{}; });
}

} // namespace meniscus::testing
