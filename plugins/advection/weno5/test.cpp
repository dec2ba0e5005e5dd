#include "../transport_errors.hpp"

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("weno5 converges at fifth order in space") {
    const std::string stage = "{plugin: weno5, one_stage_below: 0}";
    for (const int dimension : {2, 3}) {
        const int cells = dimension == 2 ? 64 : 32;
        const double order = std::log2(translation_error(stage, dimension, cells, 24) /
                                       translation_error(stage, dimension, 2 * cells, 48));
        MESSAGE(dimension, "D: order ", order);
        CHECK(order > 4.8);
    }
}

TEST_CASE("a kink three cells from the interface leaves no oscillations there") {
    Bench bench(R"(
        grid: {size: [64, 8], cells: [64, 8]}
        droplets: [expression: abs(x - 32) - 3]
        stages: {advection: weno5})");
    bench.fill(fields::level_set, [](int, const Vector& x) { return std::abs(x[0] - 32) - 3; });
    bench.fill(fields::velocity, [](const Vector&) { return Vector{1, 0, 0}; });
    bench.advance(0.25, 4);
    CHECK(bench.error(
              fields::level_set, [](int, const Vector& x) { return std::abs(x[0] - 33) - 3; }, 0.6) < 2e-3);
}
