#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

namespace {

/// Creeping flow, in which the drag makes boundary layers a tenth of the channel thick.
constexpr const char* porous = R"(
parameters: {n: 32}
grid: {size: [8 / n, 1], cells: [8, n]}
boundaries: {x: periodic, y: no-slip}
fluids: {ambient: {density: 1e-9, viscosity: 2}}
stages:
  forcing: {plugin: body-force, force: [200, 0]}
  porous: {plugin: darcy-drag, coefficient: 200}
  materials: mixture
  momentum: adams-bashforth
  projection: implicit-viscosity
  poisson: fft)";

double brinkman(double y) {
    return 1 - std::cosh(10 * (y - 0.5)) / std::cosh(5.0);
}

/// Its mean.
const double brinkman_mean = 1 - std::tanh(5.0) / 5;

/// The velocity's extrapolation to the end of a step has settled after these, each of which is 2e9 times the drag's
/// time.
Bench settled(const std::vector<std::string>& overrides) {
    Bench bench(porous, overrides);
    bench.advance(0.01, 4);
    return bench;
}

} // namespace

TEST_CASE("a drag inside the Stokes solve gives Brinkman's channel flow, at second order") {
    const auto error = [](const std::vector<std::string>& overrides) {
        return settled(overrides).error(fields::velocity, [](const Vector& x) { return Vector{brinkman(x[1]), 0, 0}; });
    };
    const double coarse = error({});
    CHECK(coarse < 0.012);
    CHECK(std::log2(error({"parameters.n=64"}) / error({"parameters.n=128"})) == Approx(2).epsilon(0.08));
    CHECK(error({"grid={size: [0.25, 1, 0.25], cells: [8, 32, 8]}", "stages.forcing.force=[200, 0, 0]"}) ==
          Approx(coarse).epsilon(0.01));
}

TEST_CASE("terms add up, and work beside a held mean and beside solids") {
    Bench held = settled({"stages.porous.coefficient=150", "stages.second={plugin: darcy-drag, coefficient: 50}",
                          "stages.forcing={plugin: flow-rate, mean_velocity: [1, 0]}"});
    CHECK(held.measure("driving_force_x") == Approx(200 / brinkman_mean).epsilon(0.005));

    Bench cut = settled({"grid={size: [0.5, 1.25], cells: [16, 40], origin: [0, -0.11]}",
                         "channels=[box: {low: [-1, 0], high: [2, 1]}]", "stages.diagnostics=diagnostics"});
    CHECK(1.25 * cut.measure("mean_u") == Approx(brinkman_mean).epsilon(0.005));
}

TEST_CASE("in a periodic box the drag alone balances the force") {
    CHECK(settled({"boundaries.y=periodic"}).error(fields::velocity, [](const Vector&) {
        return Vector{1, 0, 0};
    }) < 1e-6);
}

TEST_CASE("a term that is not passive may supply energy") {
    const auto warnings = [](const std::string& term) {
        Bench bench(porous, {"stages.forcing=off", "stages.diagnostics=diagnostics", term});
        for (const double u : {1.0, 2.0}) {
            bench.fill(fields::velocity, [u](const Vector&) { return Vector{u, 0, 0}; });
            static_cast<void>(bench.measure());
        }
        return bench.warnings().size();
    };
    CHECK(warnings("stages.porous=off") == 1);
    CHECK(warnings("stages.porous.coefficient=1") == 0);
}

TEST_CASE("a term that no solve takes is refused") {
    CHECK_THROWS_WITH_AS(Bench(porous, {"stages.projection=automatic"}),
                         doctest::Contains("acts through the service 'stokes_term', but no stage gathers it"),
                         InputError);
}
