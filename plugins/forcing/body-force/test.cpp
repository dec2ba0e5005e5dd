#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <numbers>

using namespace meniscus;

namespace {

constexpr const char* driven = R"(
grid: {size: [1, 1], cells: [8, 8]}
fluids: {ambient: {density: 4, viscosity: 2}}
stages:
  forcing: {plugin: body-force, force: [3, 0]}
  materials: mixture
  momentum: adams-bashforth
  projection: automatic
  poisson: fft)";

} // namespace

TEST_CASE("a free fluid accelerates at f / rho from the first step, and two forces add up") {
    Bench bench(driven, {"stages.second={plugin: body-force, force: [1, -2]}"});
    bench.run_until(0.05);
    CHECK(bench.error(fields::velocity, [](const Vector&) { return Vector{0.05, -0.025, 0}; }) < 1e-14);
}

TEST_CASE("between walls it gives Poiseuille's parabola, raised by the f h^2 / (8 mu) of the walls' stencil") {
    Bench bench(driven, {"boundaries.y=no-slip"});
    bench.run_until(6);
    CHECK(bench.error(fields::velocity, [](const Vector& x) {
        return Vector{0.75 * x[1] * (1 - x[1]) + 3.0 / (64 * 16), 0, 0};
    }) < 1e-10);
}

TEST_CASE("a force in t is integrated at second order, in steps that resolve it where nothing else would") {
    const auto error = [](const std::string& dt) {
        Bench bench(driven, {"stages.forcing.force=[4 * cos(3 * t), 0]", "fluids.ambient.viscosity=0", "time.end=4",
                             "time.dt=" + dt, "grid.size=[100, 100]"});
        bench.run_until(4);
        return bench.error(fields::velocity, [](const Vector&) { return Vector{std::sin(12.0) / 3, 0, 0}; });
    };
    CHECK(error("0.004") / error("0.002") == doctest::Approx(4).epsilon(0.1));
    CHECK(error("off") < 0.01 / 3);
}

TEST_CASE("a force sin(k y) drives Kolmogorov's flow, by both methods") {
    const double k = 2 * std::numbers::pi;
    const double discrete_k = 64 * std::sin(k / 64);
    for (const std::string method : {"default", "viscous"}) {
        Bench bench("extends: methods/" + method + R"(
grid: {size: [0.25, 1], cells: [8, 32]}
fluids: {ambient: {density: 4, viscosity: 2}}
stages: {forcing: {plugin: body-force, force: [sin(2 * pi * y), 0]}})",
                    {"time.end=1.5", "time.dt=" + std::string(method == "viscous" ? "0.05" : "off")});
        bench.run_until(1.5);
        const double peak = 1 / (2 * discrete_k * discrete_k);
        CHECK(bench.error(fields::velocity, [&](const Vector& x) {
            return Vector{peak * std::sin(k * x[1]), 0, 0};
        }) < 1e-4 * peak);
    }
}

TEST_CASE("gravity in t shakes a free fluid") {
    Bench bench(driven, {"stages.forcing=off", "gravity=[0, cos(3 * t)]", "buoyancy_only=false", "time.end=4",
                         "fluids.ambient.viscosity=0", "grid.size=[100, 100]"});
    bench.run_until(4);
    CHECK(bench.error(fields::velocity, [](const Vector&) { return Vector{0, std::sin(12.0) / 3, 0}; }) < 0.005 / 3);
    CHECK_THROWS_WITH(Bench(driven, {"gravity=[0, x]"}), doctest::Contains("may depend on t alone"));
}

TEST_CASE("a formula that is not finite is named") {
    Bench bench(driven, {"stages.forcing.force=[sqrt(y - 0.9), 0]"});
    CHECK_THROWS_WITH(bench.advance(0.01), doctest::Contains("'sqrt(y - 0.9)' is not a finite number"));
}
