/// Droplets that share one level set coalesce and split.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

/// How many stretches of the grid's first row are inside the level set.
int droplets_in_first_row(Bench& bench) {
    int count = 0;
    for (const Patch& patch : bench.field(fields::level_set).patches()) {
        for_each_in(intersection(patch.box(), bench.grid().whole().layer(1, 0).layer(2, 0)), [&](const Cell& cell) {
            const Index i = patch.layout().index(cell);
            count += patch.phi[i] < 0 && patch.phi[i - 1] >= 0 ? 1 : 0;
        });
    }
    return count;
}

} // namespace

TEST_CASE("with one level set, two droplets that touch coalesce into one circle") {
    Bench bench(R"(
        extends: methods/default
        level_sets: single
        grid: {size: [1, 1], cells: [48, 48]}
        fluids: {ambient: {density: 1, viscosity: 0.05}, droplet: {density: 1, viscosity: 0.05}, surface_tension: 1}
        droplets: [sphere: {center: [0.36, 0.5], radius: 0.15}, sphere: {center: [0.64, 0.5], radius: 0.15}])");
    CHECK(bench.measure_droplets("deformation").at(0) > 0.3);
    bench.run_until(0.8);
    CHECK(bench.measure_droplets("deformation").at(0) < 0.01);
    CHECK(std::abs(bench.measure("volume_error")) < 1e-4);
}

TEST_CASE("with one level set, surface tension pinches a dumbbell into two droplets") {
    // A quarter of it, between two planes of symmetry that meet in its axis.
    Bench bench(R"(
        extends: methods/default
        level_sets: single
        grid: {size: [56, 12, 12], cells: [56, 12, 12], origin: [-28, 0, 0]}
        boundaries: {x: periodic, y: slip, z: slip}
        fluids: {ambient: {density: 1, viscosity: 0.1}, droplet: {density: 1, viscosity: 0.1}, surface_tension: 1}
        droplets:
          - sphere: {center: [-12, 0, 0], radius: 7}
          - sphere: {center: [12, 0, 0], radius: 7}
          - expression: max(sqrt(y^2 + z^2) - 2 - (x / 6)^2, abs(x) - 12))");
    CHECK(droplets_in_first_row(bench) == 1);
    bench.run_until(30);
    CHECK(droplets_in_first_row(bench) == 2);
    CHECK(std::abs(bench.measure("volume_error")) < 1e-3);
}
