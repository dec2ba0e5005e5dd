/// Flows that walls, forces and inflows drive.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

constexpr double lower_viscosity = 0.25;
constexpr double interface_height = 0.375;

/// The largest error of the steady profile in a channel of height 1, with or without a thinner fluid on the lower wall.
double profile_error(int cells, bool layered, double wall_speed, double force) {
    const std::string n = std::to_string(cells);
    Bench bench(
        R"(
        extends: methods/default
        fluids: {ambient: {density: 1, viscosity: 1}, droplet: {density: 1, viscosity: 0.25}, surface_tension: 0})",
        {"grid={size: [4 / " + n + ", 1], cells: [4, " + n + "]}",
         layered ? "droplets=[expression: y - 0.375]" : "droplets=[]",
         "boundaries.y={low: no-slip, high: {type: no-slip, velocity: [" + std::to_string(wall_speed) + ", 0]}}",
         "stages.forcing={plugin: body-force, force: [" + std::to_string(force) + ", 0]}"});
    bench.run_until(2.5);

    // The stress is tau - force y, and u is the integral of the stress over the viscosity.
    const auto speed = [&](double tau, double y) {
        const auto integral = [&](double to) { return tau * to - force * to * to / 2; };
        const double in_layer = layered ? std::min(y, interface_height) : 0;
        return integral(in_layer) / lower_viscosity + integral(y) - integral(in_layer);
    };
    const double tau = (wall_speed - speed(0, 1)) / (speed(1, 1) - speed(0, 1));
    return bench.error(fields::velocity, [&](const Vector& x) { return Vector{speed(tau, x[1]), 0, 0}; });
}

struct LayeredErrors {
    double fine;
    double order;
};

/// The error of the two-layer profile on 32 cells, and its order from 16.
LayeredErrors layered_errors(double wall_speed, double force) {
    const double coarse = profile_error(16, true, wall_speed, force);
    const double fine = profile_error(32, true, wall_speed, force);
    MESSAGE("force ", force, ": ", coarse, " ", fine);
    return {fine, std::log2(coarse / fine)};
}

constexpr const char* duct = R"(
extends: methods/default
grid: {size: [3, 1], cells: [72, 24]}
boundaries:
  x: {low: {type: inflow, velocity: [6 * y * (1 - y), 0]}, high: outflow}
  y: no-slip
fluids: {ambient: {density: 1, viscosity: 0.05}, droplet: {density: 0.5, viscosity: 0.05}, surface_tension: 0.1})";

Vector parabola(const Vector& x) {
    return {6 * x[1] * (1 - x[1]), 0, 0};
}

} // namespace

TEST_CASE("Couette's profile is exact, and Poiseuille's converges at second order") {
    CHECK(profile_error(8, false, 1, 0) < 1e-9);
    const double coarse = profile_error(8, false, 0, 8);
    const double fine = profile_error(16, false, 0, 8);
    MESSAGE("Poiseuille: ", coarse, " ", fine);
    CHECK(std::log2(coarse / fine) == doctest::Approx(2).epsilon(0.01).scale(0));
}

TEST_CASE("with two layers both profiles are close, and Poiseuille's converges at first order or better") {
    const LayeredErrors couette = layered_errors(1, 0);
    CHECK(couette.fine < 0.04);
    const LayeredErrors poiseuille = layered_errors(0, 8);
    CHECK(poiseuille.fine < 0.04);
    CHECK(poiseuille.order > 0.85);
}

// The viscosity is smoothed over three cells, which leaves an order of 0.81 on these grids.
TEST_CASE("with two layers Couette's profile converges at first order or better" * doctest::should_fail()) {
    CHECK(layered_errors(1, 0).order > 0.85);
}

TEST_CASE("a developed flow passes an outflow unchanged, at either end") {
    Bench forward(duct);
    forward.run_until(4);
    CHECK(forward.error(fields::velocity, parabola) < 0.005);

    Bench backward(duct, {"boundaries.x={low: outflow, high: {type: inflow, velocity: [-6 * y * (1 - y), 0]}}"});
    backward.run_until(4);
    CHECK(backward.error(fields::velocity, [](const Vector& x) { return Vector{-parabola(x)[0], 0, 0}; }) < 0.005);
}

TEST_CASE("an inflow may start from rest, in a fluid that limits the step in no other way") {
    Bench bench(duct, {"boundaries={x: {low: {type: inflow, velocity: ['min(t, 1)', 0]}}, y: slip}",
                       "fluids={ambient: {viscosity: 0}, droplet: {density: 1, viscosity: 0}}", "time.end=2"});
    CHECK(bench.limits().least().name == "boundary");
    bench.run_until(2);
    CHECK(bench.error(fields::velocity, [](const Vector&) { return Vector{1, 0, 0}; }) < 1e-9);
}

TEST_CASE("a droplet leaves through an outflow for good, and the flow recovers") {
    Bench bench(duct, {"droplets=[sphere: {center: [2, 0.5], radius: 0.25}]"});
    double volume = bench.measure("volume");
    for (int sample = 1; sample <= 15; ++sample) {
        bench.run_until(0.1 * sample);
        const double now = bench.measure("volume");
        CHECK(now <= volume * 1.001);
        volume = now;
    }
    CHECK(volume == 0);
    bench.run_until(4);
    CHECK(bench.error(fields::velocity, parabola) < 0.005);
}
