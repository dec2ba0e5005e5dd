#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

// Unequal spheres, a gap of some cells apart along the direction (a, b, c), near a periodic corner.
const std::string pair = R"(
    parameters: {cells: 1, a: 1, b: 0, c: 0, d: (0.35 + cells / 40) / sqrt(a^2 + b^2 + c^2)}
    grid: {size: [1, 1, 1], cells: [40, 40, 40]}
    droplets:
      - sphere: {center: [0.8, 0.9, 0.85], radius: 0.2}
      - sphere: {center: [-0.2 + a * d, 0.9 + b * d - rint(b * d + 0.4), 0.85 + c * d - rint(c * d + 0.35)], radius: 0.15}
    stages: {gaps: min-gap})";

} // namespace

TEST_CASE("the gap between spheres is right to a fiftieth of a cell in any direction") {
    for (const std::string direction : {"{a: 1}", "{a: 1, b: 1, c: 1}", "{a: 0.3, b: 1, c: 0.55}"}) {
        for (const double cells : {0.1, 1.0, 3.7}) {
            Bench bench(pair, {"parameters=" + direction, "parameters.cells=" + std::to_string(cells)});
            CAPTURE(direction);
            CHECK(std::abs(bench.measure("min_gap") * 40 - cells) < 0.02);
        }
    }
}

TEST_CASE("the gap is capped at the band's width") {
    Bench bench(pair, {"parameters={cells: 12, b: 1, c: 1}"});
    CHECK(bench.measure("min_gap") == bench.field(fields::level_set).band());
}

TEST_CASE("an overlap is a negative gap, also where the level sets are too steep") {
    Bench bench(pair);
    bench.fill(fields::level_set, [](int n, const Vector& x) {
        return 1.2 * (std::hypot(x[0] - (n == 0 ? 0.8 : 0.175), x[1] - 0.9, x[2] - 0.85) - 0.2);
    });
    CHECK(std::abs(bench.measure("min_gap") * 40 + 1) < 0.02);
}
