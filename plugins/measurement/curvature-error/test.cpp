#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

TEST_CASE("the errors are relative, and only crossed faces count") {
    Bench bench(R"(
        grid: {size: [1, 1, 1], cells: [8, 8, 8]}
        stages: {error: {plugin: curvature-error, radius: 0.5}})");
    bench.field(fields::curvature) = {{0, 0, 0, -1, 1, 4 * 1.03}, {1, 0, 0, 1, -1, 4 * 0.96}, {2, 0, 0, 1, 2, 100}};
    CHECK(bench.measure("curvature_error") == Approx(0.04).scale(0));
    CHECK(bench.measure("curvature_rms_error") == Approx(0.05 / std::sqrt(2)).scale(0));
}
