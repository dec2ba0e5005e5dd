#include <meniscus/bench.hpp>
#include <meniscus/numerics/geometry.hpp>

#include <doctest/doctest.h>

#include <numbers>
#include <random>

using namespace meniscus;
using std::numbers::pi;

namespace {

/// The relative errors of a sphere's volume and area, the largest over a few positions among the cells.
std::array<double, 2> sphere_errors(int dimension, double radius, double steepness) {
    Bench bench(dimension == 2
                    ? "{grid: {size: [96, 96], cells: [96, 96]}, droplets: [sphere: {center: [0, 0], radius: R}]}"
                    : "{grid: {size: [48, 48, 48], cells: [48, 48, 48]},"
                      " droplets: [sphere: {center: [0, 0, 0], radius: R}]}",
                {"parameters.R=" + std::to_string(radius)});
    const double area = dimension == 2 ? 2 * pi * radius : 4 * pi * radius * radius;
    std::array<double, 2> errors{};
    for (const Vector& c : {Vector{0, 0, 0}, Vector{0.5, 0.5, 0.5}, Vector{0.13, 0.41, 0.29}, Vector{0.25, 0, 0.5}}) {
        bench.fill(fields::level_set, [&](int, const Vector& x) {
            return steepness * (std::hypot(x[0] - c[0], x[1] - c[1], dimension == 3 ? x[2] - c[2] : 0.0) - radius);
        });
        const LevelSets& level_sets = bench.field(fields::level_set);
        const double volume = level_sets.gather(numerics::volumes(bench.grid(), level_sets))[0];
        errors[0] = std::max(errors[0], std::abs(volume / (area * radius / dimension) - 1));
        const double measured = level_sets.gather(numerics::areas(bench.grid(), level_sets))[0];
        errors[1] = std::max(errors[1], std::abs(measured / area - 1));
    }
    MESSAGE(dimension, "D, radius ", radius, ": volume ", errors[0], ", area ", errors[1]);
    return errors;
}

} // namespace

TEST_CASE("the cut of a cube agrees with a count of points, and its response with its slope") {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(0, 1);
    for (int trial = 0; trial < 30; ++trial) {
        const Vector slopes{uniform(random), uniform(random), trial % 3 == 0 ? 0 : uniform(random)};
        const double value = (uniform(random) - 0.5) * (slopes[0] + slopes[1] + slopes[2]);
        constexpr int n = 100;
        double fraction = 0;
        for_each_in(Box{{0, 0, 0}, {1, n, n}}, [&](const Cell& point) {
            const double rest =
                value + slopes[1] * ((point[1] + 0.5) / n - 0.5) + slopes[2] * ((point[2] + 0.5) / n - 0.5);
            fraction += std::clamp(0.5 - rest / slopes[0], 0.0, 1.0) / (n * n);
        });
        const numerics::Cut cut = numerics::cut_cube(value, slopes);
        CHECK(std::abs(cut.fraction - fraction) < 2e-4);
        CHECK(std::abs((numerics::cut_cube(value - 1e-7, slopes).fraction - cut.fraction) / 1e-7 - cut.response) <
              1e-4);
    }
}

TEST_CASE("spheres have their volume and area, whether or not phi is a distance") {
    for (const double steepness : {1.0, 1.4}) {
        const auto sphere = sphere_errors(3, 8, steepness);
        CHECK(sphere[0] < 2e-4);
        CHECK(sphere[1] < 2e-4);
        const auto circle = sphere_errors(2, 32, steepness);
        CHECK(circle[0] < 2e-5);
        CHECK(circle[1] < 2e-5);
    }
}

TEST_CASE("a wall that a droplet touches is no part of its area") {
    Bench bench(R"(
        grid: {size: [48, 32], cells: [48, 32]}
        boundaries: {x: slip, y: slip}
        droplets: [sphere: {center: [0, 0], radius: 16}, sphere: {center: [36, 8.7], radius: 8}])");
    const LevelSets& level_sets = bench.field(fields::level_set);
    const std::vector<double> areas = level_sets.gather(numerics::areas(bench.grid(), level_sets));
    CHECK(std::abs(areas[0] / (8 * pi) - 1) < 1e-4);
    CHECK(std::abs(areas[1] / (16 * pi) - 1) < 2e-3);
}
