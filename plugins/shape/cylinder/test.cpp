#include "../shape_bench.hpp"

#include <numbers>

using namespace meniscus;
using namespace meniscus::shapes;
using doctest::Approx;

TEST_CASE("a cylinder is a rectangle turned about its axis") {
    const ShapeBench rod(cubic_grid, "plugin: cylinder, center: [2, 1, 3], radius: 0.5, axis: x, length: 3");
    CHECK(rod.error([](const Vector& x) {
        return exact_box({x[0], std::hypot(x[1] - 1, x[2] - 3), 0}, {0.5, -0.5, 0}, {3.5, 0.5, 0}, 2);
    }) < 1e-12);
    CHECK(rod.corners() == std::array<Vector, 2>{{{0.5, 0.5, 2.5}, {3.5, 1.5, 3.5}}});
}

TEST_CASE("in 2D it is a circle or a strip, which may be oblique") {
    const std::string keys = "plugin: cylinder, center: [2, 1], radius: 0.5";
    const auto circle = [](const Vector& x) { return std::hypot(x[0] - 2, x[1] - 1) - 0.5; };
    CHECK(ShapeBench(square_grid, keys + ", length: 0.1").error(circle) < 1e-12);
    const ShapeBench strip(square_grid, keys + ", axis: y");
    CHECK(strip.error([](const Vector& x) { return std::abs(x[0] - 2) - 0.5; }) < 1e-12);
    CHECK(strip.corners()[1][1] == endless);
    const ShapeBench oblique(square_grid, keys + ", direction: [3, 2 * 2], length: 2");
    CHECK(oblique.error([](const Vector& x) {
        const Vector turned{0.6 * (x[0] - 2) + 0.8 * (x[1] - 1), 0.8 * (x[0] - 2) - 0.6 * (x[1] - 1), 0};
        return exact_box(turned, {-1, -0.5, 0}, {1, 0.5, 0}, 2);
    }) < 1e-12);
    CHECK(oblique.corners()[1][0] == Approx(3));
    check_refusal(square_grid, keys + ", direction: [0, 0]", "not all of them zero");
}

TEST_CASE("an endless cylinder is a droplet between walls and along a periodic axis") {
    for (const std::string ends : {"slip", "periodic"}) {
        Bench bench(R"(
            grid: {size: [24e-6, 24e-6, 12e-6], cells: [24, 24, 12], origin: [0, 0, 0.7e-6]}
            boundaries: {x: slip, y: slip, z: slip}
            droplets: [cylinder: {center: [12e-6, 11e-6, 0], radius: 7e-6}]
            stages: {statistics: droplet-statistics})",
                    {"boundaries.z=" + ends});
        CHECK(bench.measure_droplets("volume").at(0) == Approx(std::numbers::pi * 49 * 12e-18).epsilon(0.01).scale(0));
    }
}
