#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using doctest::Approx;
using std::numbers::pi;

TEST_CASE("a vortex on a stream has the speed, energy and momentum of its formula") {
    Bench bench(R"(
        grid: {size: [1, 1], cells: [64, 64]}
        stages: {diagnostics: diagnostics})");
    bench.fill(fields::density, [](const Vector&) { return 3; });
    bench.fill(fields::velocity, [](const Vector& x) {
        return Vector{2 + std::sin(2 * pi * x[0]) * std::cos(2 * pi * x[1]),
                      -std::cos(2 * pi * x[0]) * std::sin(2 * pi * x[1]), 0};
    });
    CHECK(bench.measure("max_speed") == Approx(3).epsilon(2e-3).scale(0));
    CHECK(bench.measure("max_divergence") < 1e-12);
    CHECK(bench.measure("kinetic_energy") == Approx(1.5 * (4 + 0.5)).scale(0));
    CHECK(bench.measure("momentum_x") == Approx(6).scale(0));
    CHECK(std::abs(bench.measure("momentum_y")) < 1e-12);
    CHECK(bench.measure("volume") == 0);
    CHECK(bench.measure("volume_error") == 0);
}

TEST_CASE("the divergence and the signed change of volume are measured in 3D") {
    Bench bench(R"(
        grid: {size: [1, 1, 1], cells: [24, 24, 24]}
        droplets: [sphere: {center: [0.5, 0.5, 0.5], radius: 0.3}]
        stages: {diagnostics: diagnostics})");
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{0, 0, std::sin(2 * pi * x[2])}; });
    CHECK(bench.measure("max_divergence") == Approx(2 * pi).epsilon(0.02).scale(0));
    CHECK(bench.measure("volume") == Approx(4 * pi / 3 * 0.027).epsilon(2e-4).scale(0));
    bench.fill(fields::level_set,
               [](int, const Vector& x) { return std::hypot(x[0] - 0.5, x[1] - 0.5, x[2] - 0.5) - 0.27; });
    CHECK(bench.measure("volume_error") == Approx(0.729 - 1).epsilon(1e-3).scale(0));
}
