#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <numbers>

using namespace meniscus;

namespace {

/// In cells: the greatest error of the ghost cells beside the contact line of a sphere that meets the plane through
/// the origin with the normal (-slope, 1) at `true_angle`.
double ghost_error(int dimension, double slope, double true_angle, double stated_angle) {
    constexpr double radius = 14;
    const double scale = 1 / std::hypot(slope, 1.0);
    const double rise = -radius * std::cos(true_angle * std::numbers::pi / 180) * scale;
    const Vector center{0.3 - slope * rise, 0.3 * slope + rise, 0};
    const std::string z = dimension == 3 ? ", 0" : "";
    const std::string cells = dimension == 3 ? "[48, 48, 24]" : "[48, 48]";
    std::vector<std::string> overrides{"grid={size: " + cells + ", cells: " + cells + ", origin: [-24, " +
                                           (slope == 0 ? "0" : "-12") + z + "]}",
                                       "walls.contact_angle=" + std::to_string(stated_angle),
                                       "droplets=[sphere: {radius: 14, center: [" + std::to_string(center[0]) + ", " +
                                           std::to_string(center[1]) + z + "]}]"};
    if (dimension == 3) {
        overrides.emplace_back("boundaries.z=slip");
    }
    if (slope != 0) {
        overrides.push_back("solids=[expression: y - " + std::to_string(slope) + " * x]");
    }
    Bench bench("{boundaries: {x: slip, y: no-slip}, stages: {advection: weno5}}", overrides);

    double error = 0;
    double compared = 0;
    for (const Patch& patch : bench.field(fields::level_set).patches()) {
        Box box = patch.box();
        box.low[1] -= box.low[1] == 0 ? 2 : 0;
        for_each_in(box, [&](const Cell& cell) {
            const Vector x = bench.grid().center(cell);
            const double depth = (slope * x[0] - x[1]) * scale;
            const auto sphere = [&](double up) {
                return std::hypot(x[0] - up * slope * scale - center[0], x[1] + up * scale - center[1], x[2]) - radius;
            };
            if (depth > 0 && depth < 2 && std::abs(sphere(depth)) < 0.5) {
                error = std::max(error, std::abs(patch.phi.at(cell) - sphere(0)));
                ++compared;
            }
        });
    }
    REQUIRE(bench.grid().ranks().sum(compared) > 0);
    return bench.grid().ranks().max(error);
}

} // namespace

TEST_CASE("a spherical cap at the contact angle is continued as itself, on a side and on a tilted solid") {
    for (const int dimension : {2, 3}) {
        for (const double slope : {0.0, 0.36}) {
            for (const double angle : {50.0, 120.0}) {
                INFO(dimension, "D, slope ", slope, ", ", angle, " degrees");
                CHECK(ghost_error(dimension, slope, angle, angle) < 0.01);
            }
        }
    }
}

TEST_CASE("a cap at another angle is bent") {
    CHECK(ghost_error(2, 0, 90, 60) > 0.5);
    CHECK(ghost_error(2, 0.36, 90, 60) > 0.5);
}
