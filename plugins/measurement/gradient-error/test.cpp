#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

TEST_CASE("a distance function has no error, and a multiple of it has the excess") {
    Bench bench(R"(
        grid: {size: [1, 1, 1], cells: [32, 32, 32]}
        droplets: [sphere: {center: [0.5, 0.5, 0.5], radius: 0.25}]
        stages: {gradient: gradient-error})");
    CHECK(bench.measure("gradient_error") < 2e-4);
    bench.fill(fields::level_set,
               [](int, const Vector& x) { return 1.25 * (std::hypot(x[0] - 0.5, x[1] - 0.5, x[2] - 0.5) - 0.25); });
    CHECK(std::abs(bench.measure("gradient_error") - 0.25) < 2e-4);
}

TEST_CASE("without droplets there is no error") {
    Bench bench("{grid: {size: [1, 1], cells: [16, 16]}, stages: {gradient: gradient-error}}");
    CHECK(bench.measure("gradient_error") == 0);
}
