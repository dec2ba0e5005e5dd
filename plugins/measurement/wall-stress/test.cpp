#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;
using doctest::Approx;

namespace {

const std::string channel = R"(
    grid: {size: [0.5, 2], cells: [16, 64]}
    boundaries: {x: periodic, y: no-slip}
    fluids: {ambient: {density: 1, viscosity: 2}}
    stages: {stress: wall-stress})";

/// The channel, full of a fluid three times as viscous as the ambient one, with a profile of velocity.
Bench flowing(const std::vector<std::string>& overrides, double (*profile)(double)) {
    Bench bench(channel, overrides);
    bench.fill(fields::viscosity, [](const Vector&) { return 6; });
    bench.fill(fields::velocity, [profile](const Vector& x) { return Vector{profile(x[1]), 0, 0}; });
    return bench;
}

} // namespace

TEST_CASE("Couette flow gives the fluid's own viscosity") {
    Bench bench = flowing({"boundaries.y={low: no-slip, high: {type: no-slip, velocity: [3, 0]}}"},
                          [](double y) { return 1.5 * y; });
    CHECK(bench.measure("wall_stress_low") == Approx(9).scale(0));
    CHECK(bench.measure("wall_stress_high") == Approx(9).scale(0));
    CHECK(bench.measure("effective_viscosity") == Approx(6).scale(0));
    CHECK(bench.measure("mean_relative_viscosity") == Approx(3).scale(0));
}

TEST_CASE("so does Poiseuille flow, in a whole channel and in half of one") {
    Bench whole = flowing({}, [](double y) { return y * (2 - y); });
    CHECK(whole.measure("wall_stress_high") == Approx(-12).epsilon(0.01).scale(0));
    CHECK(whole.measure("relative_viscosity") == Approx(3).epsilon(0.01).scale(0));
    Bench half = flowing({"boundaries.y={low: slip, high: no-slip}"}, [](double y) { return 4 - y * y; });
    CHECK(half.measure("relative_viscosity") == Approx(3).epsilon(0.01).scale(0));
}

TEST_CASE("a fluid at rest has no effective viscosity, and a box without walls is refused") {
    CHECK(Bench(channel).measure("effective_viscosity") == 0);
    CHECK_THROWS_AS(Bench(channel, {"boundaries.y=slip"}), InputError);
}
