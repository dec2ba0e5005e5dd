#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using doctest::Approx;

namespace {

/// The greatest relative error for a circle or sphere of radius 1/4 in a unit box.
double error(int dimension, int cells, const std::string& settings, const std::string& center = "0.5") {
    const auto list = [&](const std::string& x) { return "[" + x + ", " + x + (dimension == 3 ? ", " + x : "") + "]"; };
    Bench bench("grid: {size: " + list("1") + ", cells: " + list(std::to_string(cells)) + "}\n" +
                "droplets: [sphere: {center: " + list(center) + ", radius: 0.25}]\n" +
                "stages: {curvature: {plugin: central, " + settings +
                "}, error: {plugin: curvature-error, radius: 0.25}}");
    return bench.measure("curvature_error");
}

} // namespace

TEST_CASE("the curvature converges at the order of the differences") {
    for (const int dimension : {2, 3}) {
        CAPTURE(dimension);
        CHECK(std::log2(error(dimension, 32, "order: 4") / error(dimension, 64, "order: 4")) > 3.8);
        CHECK(std::log2(error(dimension, 24, "order: 2") / error(dimension, 48, "order: 2")) > 1.85);
    }
}

TEST_CASE("without the shift to the interface, interpolation is of second order and the nearest cell of first") {
    const auto order = [](const std::string& rule) { return std::log2(error(2, 32, rule) / error(2, 128, rule)) / 2; };
    CHECK(order("interface: linear") == Approx(2).epsilon(0.05).scale(0));
    CHECK(order("interface: nearest") == Approx(1).epsilon(0.05).scale(0));
}

TEST_CASE("a droplet across a periodic corner has the error of one in the middle") {
    CHECK(error(3, 24, "order: 4", "0") == Approx(error(3, 24, "order: 4")).epsilon(1e-10).scale(0));
}

TEST_CASE("a flat interface has no curvature, and one face in each column") {
    Bench bench(R"(
        grid: {size: [1, 1], cells: [19, 19]}
        boundaries: {x: periodic, y: no-slip}
        droplets: [{expression: y - 0.4, redistance: false}]
        stages: {curvature: central})");
    bench.advance(1);
    const InterfaceField& faces = bench.field(fields::curvature);
    CHECK(bench.grid().ranks().sum(static_cast<double>(faces.size())) == 19);
    for (const InterfaceFace& face : faces) {
        CHECK(face.axis == 1);
        CHECK(std::abs(face.curvature) < 1e-10);
    }
}

TEST_CASE("the filter scales a ripple's curvature by 1 - sin^2(k h / 2), and only in a viscous fluid") {
    const auto peak = [](const std::string& filter, const std::string& viscosity) {
        Bench bench(R"(
            grid: {size: [1, 1], cells: [32, 32]}
            boundaries: {x: periodic, y: no-slip}
            fluids: {ambient: {density: 1, viscosity: 0}, droplet: {density: 1, viscosity: 0}, surface_tension: 1}
            droplets: [{expression: y - 0.51 + 1e-6 * cos(8 * pi * x), redistance: false}]
            stages: {curvature: central})",
                    {"stages.curvature.filter=" + filter, "fluids.ambient.viscosity=" + viscosity});
        bench.advance(1);
        double most = 0;
        for (const InterfaceFace& face : bench.field(fields::curvature)) {
            most = std::max(most, face.curvature);
        }
        return bench.grid().ranks().max(most);
    };
    const double expected = 1 - std::pow(std::sin(std::numbers::pi / 8), 2);
    CHECK(peak("viscous", "1") / peak("none", "1") == Approx(expected).epsilon(1e-4).scale(0));
    CHECK(peak("viscous", "1e-3") == peak("none", "1e-3"));
}

TEST_CASE("an order of 3 is refused") {
    CHECK_THROWS_AS(static_cast<void>(error(2, 32, "order: 3")), InputError);
}
