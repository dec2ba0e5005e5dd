#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;

TEST_CASE("a circle that has moved differs from the first by two crescents") {
    Bench bench(R"(
        grid: {size: [1, 1], cells: [64, 64]}
        droplets: [sphere: {center: [0.9, 0.5], radius: 0.25}]
        stages: {shape: shape-error})");
    CHECK(bench.measure("shape_error") == 0);

    const double r = 0.25;
    const double d = 0.02;
    bench.fill(fields::level_set, [&](int, const Vector& x) { return std::hypot(x[0] - 0.9 - d, x[1] - 0.5) - r; });
    const double lens = 2 * r * r * std::acos(d / (2 * r)) - 0.5 * d * std::sqrt(4 * r * r - d * d);
    CHECK(std::abs(bench.measure("shape_error") / (2 * (std::numbers::pi * r * r - lens)) - 1) < 0.005);
}

TEST_CASE("without droplets there is no error") {
    CHECK(Bench("{grid: {size: [1, 1], cells: [16, 16]}, stages: {shape: shape-error}}").measure("shape_error") == 0);
}
