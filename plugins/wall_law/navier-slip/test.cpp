#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

/// The greatest error of a steady Couette flow, between a lid at y = 1 and a wall at `floor`.
double couette_error(double floor, double b, std::vector<std::string> overrides) {
    overrides.push_back("parameters={b: " + std::to_string(b) + "}");
    Bench bench(R"(
        parameters: {b: 0}
        grid: {size: [0.5, 1], cells: [8, 16]}
        boundaries: {x: periodic, y: {low: {type: no-slip, slip_length: b}, high: {type: no-slip, velocity: [1, 0]}}}
        fluids: {ambient: {density: 1, viscosity: 1}}
        stages: {materials: mixture, momentum: adams-bashforth, projection: implicit-viscosity, poisson: fft})",
                overrides);
    bench.advance(0.05, 120);
    const VectorField& u = bench.field(fields::velocity);
    double error = 0;
    for_each_in(bench.grid().local(), [&](const Cell& cell) {
        if (const double y = bench.grid().center(cell)[1]; y > floor + bench.grid().spacing()) {
            error = std::max(error, std::abs(u[0].at(cell) - (y - floor + b) / (1 - floor + b)));
        }
    });
    return error;
}

const std::string solid = "solids=[{expression: y - 0.21, slip_length: b}]";

} // namespace

TEST_CASE("a linear profile is exact over a side and over a solid that cuts the cells, with and without slip") {
    for (const double b : {0.0, 0.1}) {
        CHECK(couette_error(0, b, {}) < 1e-4);
        CHECK(couette_error(0.21, b, {solid}) < 1e-4);
    }
}

TEST_CASE("a staircase has its wall at the centre of the first closed face") {
    CHECK(couette_error(2.5 / 16, 0, {solid, "stages.wall_law.solids=staircase"}) < 1e-4);
}
