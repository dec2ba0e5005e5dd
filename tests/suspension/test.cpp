/// The forces between droplets, acting on a flow that the default method solves.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

// Two circles along a diagonal, so that the middle of their film runs through cell centres.
const std::string doublet = R"(
    extends: methods/default
    parameters: {r_s: 0.15, a: (1 + r_s) / sqrt(8)}
    grid: {size: [2.4, 2.4], cells: [48, 48], origin: [-1.2, -1.2]}
    fluids: {ambient: {density: 1, viscosity: 0.1}, droplet: {density: 1, viscosity: 0.1}, surface_tension: 20}
    droplets:
      - sphere: {center: [-a, -a], radius: 0.5}
      - sphere: {center: [a, a], radius: 0.5}
    stages:
      depletion: {plugin: depletion, osmotic_pressure: 40, micelle_radius: r_s}
      tables: off
      fields: off)";

constexpr double h = 0.05;

} // namespace

TEST_CASE("depletion draws two droplets into contact, where they neither overlap nor shake") {
    Bench bench(doublet);
    bench.run_until(2);
    CHECK(bench.measure("min_gap") < 0.015);
    CHECK(bench.measure("min_gap") > -0.1 * h);
    CHECK(bench.measure("max_speed") < 1);
    CHECK(bench.measure("worst_volume_error") < 1e-4);
}

TEST_CASE("repulsion keeps the film open") {
    Bench bench(doublet, {"stages.repulsion={plugin: repulsion, pressure: 200, range: 0.1}"});
    bench.run_until(2);
    CHECK(bench.measure("min_gap") > 0.5 * h);
    CHECK(bench.measure("min_gap") < 0.1);
}

TEST_CASE("depletion draws a droplet to a wall, and not through it") {
    const auto lowest_point = [](const std::string& walls) {
        Bench bench(doublet, {"boundaries={x: periodic, y: no-slip}", "stages.depletion.walls=" + walls,
                              "droplets=[sphere: {center: [0, -0.6], radius: 0.5}]"});
        bench.run_until(1.5);
        CHECK(bench.measure("worst_volume_error") < 1e-4);
        // The level set at the wall, continued from the two cells above it.
        const ScalarField& phi = bench.field(fields::level_set).patches().front().phi;
        return 1.5 * phi.at({24, 0, 0}) - 0.5 * phi.at({24, 1, 0});
    };
    CHECK(lowest_point("false") == doctest::Approx(0.1).epsilon(1e-2).scale(0));
    const double attracted = lowest_point("true");
    CHECK(attracted < 0.04);
    CHECK(attracted > -0.1 * h);
}
