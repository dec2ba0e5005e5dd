#include <meniscus/bench.hpp>
#include <meniscus/error.hpp>
#include <meniscus/loops.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

/// In cells. The droplet lies across a periodic boundary.
constexpr const char* droplet = R"(
    grid: {size: [32, 32], cells: [32, 32]}
    fluids: {ambient: {density: 1, viscosity: 0}, droplet: {density: 1000, viscosity: 0}}
    droplets: [sphere: {center: [3.3, 16.1], radius: 8}]
    stages: {materials: {plugin: mixture, density: ghost-fluid}, extension: heavy-fluid})";

Vector from_center(const Vector& x) {
    return {std::remainder(x[0] - 3.3, 32), x[1] - 16.1, x[2] > 0 ? x[2] - 15.8 : 0};
}

Vector straining(const Vector& r) {
    return {1 + 0.1 * r[0] + 0.05 * r[1], -0.1 * r[1] + 0.03 * r[2], 0.02 * r[0]};
}

} // namespace

TEST_CASE("a linear flow of the heavy fluid is continued, whatever the light one does") {
    for (const int dimension : {2, 3}) {
        for (const bool is_bubble : {false, true}) {
            std::vector<std::string> settings{is_bubble ? "fluids.ambient.density=1e6" : "fluids.ambient.density=1e-3"};
            if (dimension == 3) {
                settings.insert(settings.end(), {"grid={size: [32, 32, 32], cells: [32, 32, 32]}",
                                                 "droplets.0.sphere.center=[3.3, 16.1, 15.8]"});
            }
            Bench bench(droplet, settings);
            // A face whose centre is over half a cell into the light fluid has none of the heavy one.
            bench.fill(fields::velocity, [&](const Vector& x) {
                const double depth = (length(from_center(x)) - 8) * (is_bubble ? -1 : 1);
                return depth < 0.6 ? straining(from_center(x)) : Vector{50, -50, 50};
            });
            bench.advance(1);

            const Grid& grid = bench.grid();
            const VectorField& heavy = bench.field(fields::heavy_velocity);
            const VectorField& transport = bench.field(fields::transport_velocity);
            std::array<double, 2> errors{};
            for (int c = 0; c < dimension; ++c) {
                for_each_in(grid.local(), [&](const Cell& cell) {
                    const Vector r = from_center(grid.face(cell, c));
                    const double k = 8 / length(r);
                    if (std::abs(length(r) - 8) < 1.5) {
                        errors[0] = std::max(errors[0], std::abs(heavy[c].at(cell) - straining(r)[c]));
                    }
                    if (std::abs(length(r) - 8) < 4) {
                        const double on_surface = straining({k * r[0], k * r[1], k * r[2]})[c];
                        errors[1] = std::max(errors[1], std::abs(transport[c].at(cell) - on_surface));
                    }
                });
            }
            INFO(dimension, "D, bubble: ", is_bubble);
            // The flow changes by 0.1 over a cell. The furthest fits see only one layer of it, and miss a part of that.
            CHECK(grid.ranks().max(errors[0]) < 0.01);
            CHECK(grid.ranks().max(errors[1]) < 0.05);
        }
    }
}

TEST_CASE("solids and a smoothed density are refused") {
    CHECK_THROWS_AS(Bench(droplet, {"stages.materials.density=smoothed"}).advance(1), InputError);
    CHECK_THROWS_AS(Bench(droplet, {"solids=[sphere: {center: [20, 16], radius: 4}]"}), InputError);
}
