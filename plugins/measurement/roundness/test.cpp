#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

TEST_CASE("an ellipse has the circularity of Ramanujan's perimeter, whole or halved by a symmetry plane") {
    for (const std::string x : {"0.5", "0"}) {
        Bench bench(R"(
            grid: {size: [1, 1], cells: [64, 64]}
            boundaries: {x: slip, y: slip}
            droplets: [ellipsoid: {center: [0.5, 0.5], radii: [0.3, 0.2]}]
            stages: {roundness: roundness})",
                    {"droplets.0.ellipsoid.center.0=" + x});
        const double exact = 2 * std::sqrt(0.3 * 0.2) / (1.5 - std::sqrt(1.1 * 0.9));
        CHECK(bench.measure_droplets("circularity").at(0) == Approx(exact).epsilon(1e-4).scale(0));
    }
}

TEST_CASE("an eighth of a sphere has a sphericity of 1, and the least value is remembered") {
    Bench bench(R"(
        grid: {size: [1, 1, 1], cells: [24, 24, 24]}
        boundaries: {x: slip, y: slip, z: slip}
        droplets: [ellipsoid: {center: [0, 0, 0], radii: [0.55, 0.45, 0.45]}]
        stages: {roundness: roundness})");
    const double spheroid = bench.measure("least_sphericity");
    const double e = std::sqrt(1 - std::pow(0.45 / 0.55, 2));
    CHECK(
        spheroid ==
        Approx(2 * std::cbrt(std::pow(0.55 / 0.45, 2)) / (1 + 0.55 / 0.45 * std::asin(e) / e)).epsilon(3e-4).scale(0));
    bench.fill(fields::level_set, [](int, const Vector& x) { return std::hypot(x[0], x[1], x[2]) - 0.5; });
    CHECK(bench.measure_droplets("sphericity").at(0) == Approx(1).epsilon(3e-4).scale(0));
    CHECK(bench.measure("least_sphericity") == spheroid);
}
