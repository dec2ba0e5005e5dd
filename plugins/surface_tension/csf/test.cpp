#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;
using doctest::Approx;

TEST_CASE("the jumps along a ray into a circle are spread over several faces and add up to sigma / R") {
    Bench bench(R"(
        grid: {size: [1, 1], cells: [40, 40]}
        fluids: {ambient: {density: 1, viscosity: 1}, droplet: {density: 1, viscosity: 1}, surface_tension: 5}
        droplets: [sphere: {center: [0.5, 0.5], radius: 0.29}]
        stages: {curvature: central, surface_tension: csf})");
    bench.advance(1e-3);
    const Grid& grid = bench.grid();
    for (int axis = 0; axis < 2; ++axis) {
        double sum = 0;
        double faces = 0;
        for (const Jump& jump : bench.field(fields::jump)[axis]) {
            const Cell cell = grid.layout().cell(jump.face);
            if (cell[1 - axis] == 17 && cell[axis] < 20) {
                sum += jump.value;
                ++faces;
            }
        }
        CHECK(grid.ranks().sum(sum) == Approx(5 / 0.29).epsilon(1e-3).scale(0));
        CHECK(grid.ranks().sum(faces) >= 3);
    }
    CHECK(bench.limits().least().name == "capillary");
}
