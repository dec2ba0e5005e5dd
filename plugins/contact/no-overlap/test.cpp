#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

namespace {

const std::string three = R"(
    grid: {size: [1, 1], cells: [48, 48]}
    droplets:
      - sphere: {center: [0.34, 0.4], radius: 0.15}
      - sphere: {center: [0.66, 0.4], radius: 0.15}
      - sphere: {center: [0.5, 0.68], radius: 0.15}
    stages: {contact: no-overlap, gaps: min-gap})";

Bench::DropletFormula circles(double radius) {
    return [radius](int n, const Vector& x) {
        const std::array<Vector, 3> centers{{{0.34, 0.4}, {0.66, 0.4}, {0.5, 0.68}}};
        return std::hypot(x[0] - centers[n][0], x[1] - centers[n][1]) - radius;
    };
}

} // namespace

TEST_CASE("droplets that do not touch are left alone") {
    Bench bench(three);
    bench.advance(1);
    CHECK(bench.error(fields::level_set, circles(0.15), 3) < 1e-14);
}

TEST_CASE("overlapping droplets end on the planes halfway between them") {
    Bench bench(three);
    const auto swollen = circles(0.17);
    bench.fill(fields::level_set, swollen);
    CHECK(bench.measure("min_gap") == Approx(-0.02).epsilon(1e-3).scale(0));
    bench.advance(1);
    const auto cut = [&](int n, const Vector& x) {
        const double other = std::min(swollen((n + 1) % 3, x), swollen((n + 2) % 3, x));
        return std::max(swollen(n, x), 0.5 * (swollen(n, x) - other));
    };
    CHECK(bench.error(fields::level_set, cut, 1) < 1e-14);
    CHECK(std::abs(bench.measure("min_gap")) * 48 < 0.05);
}

TEST_CASE("a droplet does not pass a wall, unless it started on it") {
    const auto through_wall = [](int, const Vector& x) { return std::hypot(x[0] - 0.5, x[1] - 0.19) - 0.2; };
    const auto run_from = [&](const std::string& height) {
        Bench bench(three, {"boundaries={x: periodic, y: no-slip}",
                            "droplets=[sphere: {center: [0.5, " + height + "], radius: 0.2}]"});
        bench.fill(fields::level_set, through_wall);
        bench.advance(1);
        return bench;
    };
    const auto held = [&](int n, const Vector& x) { return std::max(through_wall(n, x), -x[1]); };
    CHECK(run_from("0.22").error(fields::level_set, held) < 1e-14);
    CHECK(run_from("0.17").error(fields::level_set, through_wall) < 1e-14);
}
