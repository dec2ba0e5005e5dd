#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

namespace {

// Half of a circle, on a symmetry plane.
const std::string bubble = R"(
    grid: {size: [0.5, 1], cells: [24, 48]}
    boundaries: {x: slip, y: periodic}
    fluids: {ambient: {density: 6, viscosity: 2}, droplet: {density: 1, viscosity: 1}, surface_tension: 1}
    gravity: [0, -9.8]
    droplets: [sphere: {center: [0, 0.4], radius: 0.2}]
    stages: {rise: rise})";

} // namespace

TEST_CASE("the peaks, the terminal speed and the Reynolds number follow a droplet's history") {
    Bench bench(bubble);
    double height = 0.4;
    for (const double speed : {1.0, 3.0, 2.0, 5.0, 4.0}) {
        height += speed * 0.004;
        bench.advance(0.004);
        bench.fill(fields::velocity, [&](const Vector&) { return Vector{0, speed, 0}; });
        bench.fill(fields::level_set, [&](int, const Vector& x) { return std::hypot(x[0], x[1] - height) - 0.2; });
        CHECK(bench.measure("rise_speed") == Approx(speed).scale(0));
    }
    CHECK(bench.measure("height") == Approx(0.46).epsilon(1.5e-5).scale(0));
    CHECK(bench.measure("peak_speed") == Approx(5).scale(0));
    CHECK(bench.measure("first_peak_speed") == Approx(3).scale(0));
    CHECK(bench.measure("terminal_speed") == Approx(4).epsilon(2e-3).scale(0));
    CHECK(bench.measure("reynolds") == Approx(6 * 4 * 0.4 / 2).epsilon(1e-4).scale(0));
}

TEST_CASE("it needs gravity and the droplet that it is told to follow") {
    CHECK_THROWS_AS(Bench(bubble, {"gravity=[0, 0]"}), InputError);
    CHECK_THROWS_AS(Bench(bubble, {"stages.rise={plugin: rise, droplet: 1}"}), InputError);
}
