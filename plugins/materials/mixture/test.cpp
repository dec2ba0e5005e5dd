#include <meniscus/bench.hpp>
#include <meniscus/numerics/materials.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using std::numbers::pi;

namespace {

constexpr const char* bubble = R"(
grid: {size: [1, 1], cells: [47, 47]}
fluids:
  ambient: {density: 1000, viscosity: 10}
  droplet: {density: 1, viscosity: 0.01}
  surface_tension: 0
droplets: [sphere: {center: [0.1, 0.95], radius: 0.25}]
stages: {materials: mixture})";

/// The part of the box that a field says is droplet.
template <class Function>
double droplet_share(Bench& bench, Field<MaterialField> field, double ambient, double droplet, Function function) {
    bench.advance(1);
    return (numerics::mean_of(bench.grid(), bench.field(field), function) - function(ambient)) /
           (function(droplet) - function(ambient));
}

constexpr auto itself = [](double value) { return value; };

} // namespace

TEST_CASE("the smoothed step is the one with the sine") {
    for (int n = -30; n <= 30; ++n) {
        const double x = std::clamp(n / 25.0, -1.0, 1.0);
        CHECK(std::abs(numerics::smoothed_step(n / 25.0) - 0.5 * (1 + x + std::sin(pi * x) / pi)) < 1e-12);
    }
}

TEST_CASE("the blends hold the droplet's volume, also across a periodic corner") {
    Bench circle(bubble, {"stages.materials.viscosity=harmonic-edges"});
    CHECK(droplet_share(circle, fields::density, 1000, 1, itself) == doctest::Approx(pi / 16).scale(0).epsilon(0.003));
    CHECK(droplet_share(circle, fields::viscosity, 10, 0.01, itself) ==
          doctest::Approx(pi / 16).scale(0).epsilon(0.003));
    CHECK(circle.field(fields::viscosity).edge_mean == Mean::harmonic);

    Bench sphere(bubble, {"grid={size: [1, 1, 1], cells: [37, 37, 37]}", "droplets.0.sphere.center=[0.1, 0.95, 0.02]",
                          "stages.materials={viscosity: harmonic, width: 0.5}"});
    CHECK(droplet_share(sphere, fields::viscosity, 10, 0.01, [](double mu) { return 1 / mu; }) ==
          doctest::Approx(pi / 48).scale(0).epsilon(0.003));
}

TEST_CASE("a sharp density has only the two fluids' values, and none is left behind a droplet") {
    Bench bench(bubble, {"stages.materials.density=sharp", "droplets.0.sphere.center=[0.48, 0.5]"});
    bench.advance(1);
    const auto distance = [](int, const Vector& x) { return std::hypot(x[0] - 0.55, x[1] - 0.5) - 0.2; };
    bench.fill(fields::level_set, distance);
    bench.advance(1);
    const MaterialField& rho = bench.field(fields::density);
    for_each_in(bench.grid().local(), [&](const Cell& cell) {
        REQUIRE(rho[bench.grid().index(cell)] == (distance(0, bench.grid().center(cell)) < 0 ? 1 : 1000));
    });
}

TEST_CASE("where bubbles overlap the density stays that of the gas") {
    Bench bench(bubble,
                {"droplets=[sphere: {center: [0.3, 0.5], radius: 0.2}, sphere: {center: [0.7, 0.5], radius: 0.2}]"});
    bench.fill(fields::level_set,
               [](int n, const Vector& x) { return std::hypot(x[0] - 0.3 - 0.4 * n, x[1] - 0.5) - 0.24; });
    bench.advance(1);
    CHECK(numerics::mean_of(bench.grid(), bench.field(fields::density),
                            [](double rho) { return rho < 1 ? 1.0 : 0.0; }) == 0);
}

TEST_CASE("only the options that put a large viscosity on a light face shorten the step much") {
    const double plain = numerics::viscous_limit(Bench(bubble).grid(), 0.01);
    CHECK(Bench(bubble, {"stages.materials.viscosity=harmonic-edges"}).limits().limits().empty());
    CHECK(Bench(bubble).limits().least().dt > plain / 1.5);
    CHECK(Bench(bubble, {"stages.materials.viscosity=arithmetic"}).limits().least().dt < plain / 10);
    CHECK(Bench(bubble, {"stages.materials.density=sharp"}).limits().least().dt < plain / 10);
    CHECK_THROWS_AS(Bench(bubble, {"stages.materials.viscosity=harmonic", "fluids.droplet.viscosity=0"}), InputError);
}

TEST_CASE("across a flat interface, edges are in series and cells side by side, wherever it lies") {
    for (const double height : {10.0, 10.3, 10.5, 10.95}) {
        Bench bench(bubble, {"grid={size: [8, 24], cells: [8, 24]}", "boundaries.y=no-slip",
                             "droplets=[expression: y - " + std::to_string(height) + "]"});
        bench.advance(1);
        const Grid& grid = bench.grid();
        const MaterialField& mu = bench.field(fields::viscosity);
        REQUIRE(mu.parts() == 2);
        double sum = 0;
        double resistance = 0;
        for_each_in(intersection(grid.local(), grid.whole().layer(0, 3)), [&](const Cell& cell) {
            sum += mu[grid.index(cell)];
            resistance += 1 / (mu.background() + mu.excess(1).at(cell));
        });
        // The edges' control volumes lie half a cell higher than the cells.
        CHECK(grid.ranks().sum(sum) == doctest::Approx(0.01 * height + 10 * (24 - height)).epsilon(1e-9).scale(0));
        CHECK(grid.ranks().sum(resistance) ==
              doctest::Approx((height - 0.5) / 0.01 + (24.5 - height) / 10).epsilon(1e-9).scale(0));
    }
}

TEST_CASE(
    "at the limit that a sharp viscosity sets, the shortest waves decay around a sphere, and not at 1.5 times it") {
    const auto growth = [](const std::string& grid, const std::string& fluid, double factor) {
        Bench bench(bubble, {"stages={momentum: adams-bashforth, projection: variable-density, poisson: fft}", grid,
                             grid.find("1, 1, 1") == std::string::npos ? "droplets.0.sphere.center=[0.47, 0.52]"
                                                                       : "droplets.0.sphere.center=[0.47, 0.52, 0.5]",
                             "fluids.droplet=" + fluid});
        const double dt = factor * bench.limits().least().dt;
        bench.fill(fields::velocity, [](const Vector& x) {
            const double noise = 1e-30 * std::sin(4321 * x[0] + 8765 * x[1] * x[1] + 2468 * x[2] * x[0]);
            return Vector{noise, -noise, noise};
        });
        bench.advance(dt, 40);
        return bench.error(fields::velocity, [](const Vector&) { return Vector{}; }) / 1e-30;
    };
    for (const char* grid : {"grid={size: [1, 1], cells: [48, 48]}", "grid={size: [1, 1, 1], cells: [20, 20, 20]}"}) {
        for (const char* fluid : {"{density: 1000, viscosity: 1}", "{density: 1000, viscosity: 1e5}",
                                  "{density: 1, viscosity: 0.01}", "{density: 1e6, viscosity: 1e4}"}) {
            CAPTURE(std::string(grid) + fluid);
            CHECK(growth(grid, fluid, 1) < 2);
            CHECK(growth(grid, fluid, 1.5) > 10);
        }
    }
}
