#include "../problems.hpp"

#include <doctest/doctest.h>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// A heavy layer at rest under gravity, with the kinematic viscosity 0.05 in both fluids.
Bench layers(double ratio, const std::string& time = "{end: 1}") {
    return projection_bench(
        "automatic", ratio,
        {"stages={materials: {plugin: mixture, viscosity: harmonic-edges}, momentum: adams-bashforth}",
         "boundaries.y=no-slip", "gravity=[0, -1]", "droplets=[expression: y - 0.4]", "fluids.ambient.viscosity=0.05",
         "fluids.droplet.viscosity=" + std::to_string(0.05 * ratio), "time=" + time});
}

} // namespace

TEST_CASE("it takes FastP* where that shortens the step a little, and iterates where it would a lot") {
    CHECK(layers(10).limits().least().name == "FastP* capillary");
    CHECK(layers(1e4).limits().least().name == "viscous");
}

TEST_CASE("with a fixed step it takes FastP* only if that is stable") {
    Bench small = layers(10, "{end: 1, dt: 0.001}");
    CHECK(small.limits().least().name == "FastP* capillary");
    Bench large = layers(10, "{end: 1, dt: 0.004}");
    CHECK(large.limits().least().name == "viscous");
    CHECK(large.warnings().empty());
}

TEST_CASE("layers stay at rest with either choice") {
    for (const double ratio : {10.0, 1e4}) {
        Bench bench = layers(ratio);
        bench.run_until(0.2);
        CHECK(bench.error(fields::velocity, [](const Vector&) { return Vector{}; }) < 1e-10);
    }
}
