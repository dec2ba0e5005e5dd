#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

constexpr const char* channel = R"(
    grid: {size: [2, 1], cells: [48, 24]}
    fluids: {ambient: {density: 1, viscosity: 0}}
    stages: {materials: mixture, momentum: adams-bashforth, projection: variable-density, poisson: fft})";

/// The flow through the high end of x, from the height `low` to `high`.
double flow_rate(Bench& bench, double low, double high) {
    const Grid& grid = bench.grid();
    const VectorField& u = bench.field(fields::velocity);
    double sum = 0;
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (const double y = grid.center(cell)[1]; cell[0] == grid.whole().high[0] - 1 && y > low && y < high) {
            sum += u[0].at(cell) * grid.spacing();
        }
    });
    return grid.ranks().sum(sum);
}

} // namespace

TEST_CASE("a parallel shear flow leaves unchanged, at either end") {
    for (const double sign : {1.0, -1.0}) {
        Bench bench(channel,
                    {sign > 0
                         ? "boundaries={x: {low: {type: inflow, velocity: [1 + y, 0]}, high: outflow}, y: slip}"
                         : "boundaries={x: {high: {type: inflow, velocity: [-1 - y, 0]}, low: outflow}, y: slip}"});
        const auto exact = [sign](const Vector& x) { return Vector{sign * (1 + x[1]), 0, 0}; };
        bench.fill(fields::velocity, exact);
        bench.advance(0.005, 5);
        CHECK(bench.error(fields::velocity, exact) < 1e-12);
    }
}

TEST_CASE("what enters each of two separate channels leaves that one") {
    Bench bench(
        channel,
        {"boundaries={x: {low: {type: inflow, velocity: [(1 + 2 * (y > 0.5)) * (1 + t), 0]}, high: outflow}, y: slip}",
         "solids=[expression: abs(y - 0.5) - 0.1]"});
    bench.advance(0.002, 5);
    CHECK(flow_rate(bench, 0, 0.5) == doctest::Approx(0.4 * 1.01).epsilon(1e-6));
    CHECK(flow_rate(bench, 0.5, 1) == doctest::Approx(1.2 * 1.01).epsilon(1e-6));
}
