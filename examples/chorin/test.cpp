#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

TEST_CASE("in a plain box it finds the pressure of the Taylor-Green vortex") {
    Bench bench(R"(
        extends: methods/default
        grid: {size: [2 * pi, 2 * pi], cells: [64, 64]}
        fluids: {ambient: {density: 2, viscosity: 0}}
        initial: {velocity: [sin(x) * cos(y), -cos(x) * sin(y)]}
        stages: {projection: chorin})");
    bench.advance(0.01, 3);
    CHECK(bench.error(fields::pressure, [](const Vector& x) { return (std::cos(2 * x[0]) + std::cos(2 * x[1])) / 2; }) <
          0.01);
}

TEST_CASE("two pressure openings drive Poiseuille's flow between walls that cut the cells") {
    Bench bench(R"(
        extends: methods/default
        grid: {size: [1, 1], cells: [24, 24]}
        boundaries: {x: no-slip, y: no-slip}
        fluids: {ambient: {density: 1, viscosity: 1}}
        solids: [expression: 0.35 - abs(y - 0.5)]
        openings: {inlet: {side: x-low, pressure: 12}, outlet: {side: x-high, pressure: 0}}
        stages: {projection: chorin})");
    bench.run_until(0.5);
    // The rate is the width cubed, times the pressure's gradient over 12 mu.
    CHECK(bench.measure("inlet_flow_rate") == doctest::Approx(std::pow(0.7, 3)).epsilon(0.01).scale(0));
    CHECK(bench.measure("max_divergence") < 1e-6);
}
