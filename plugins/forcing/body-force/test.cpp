#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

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
