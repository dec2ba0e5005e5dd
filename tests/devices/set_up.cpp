/// Walls on the grid, and random droplets between them, against the shapes' own formulas. Lengths are in cells.
#include "core/simulation.hpp"
#include "input/pipeline.hpp"

#include <meniscus/bench.hpp>
#include <meniscus/device.hpp>
#include <meniscus/error.hpp>
#include <meniscus/numerics/redistance.hpp>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

using namespace meniscus;

namespace {

using Distance = std::function<double(const Vector&)>;

const std::string plane = "grid: {size: [64, 32], cells: [64, 32]}\nboundaries: {x: periodic, y: no-slip}\n";

std::unique_ptr<Simulation> set_up(const std::string& text, const Ranks& ranks = Ranks::world()) {
    const Catalog catalog;
    auto simulation =
        std::make_unique<Simulation>(parse_pipeline(text, {}, catalog), catalog, ranks, numerics::redistance);
    simulation->initialize();
    return simulation;
}

std::vector<Vector> centres(const Pipeline& pipeline) {
    std::vector<Vector> found;
    for (const DropletEntry& droplet : pipeline.droplets) {
        if (const auto* sphere = std::get_if<Sphere>(&droplet.shape)) {
            found.push_back(sphere->center);
        }
    }
    return found;
}

/// Droplets that overlapped one another would be refused.
void check_packing(const std::string& text, int count, double radius, const Distance& from_walls) {
    for (int seed = 1; seed <= 5; ++seed) {
        const std::string all =
            fmt::format("{}  - random: {{count: {}, radius: {}, min_gap: 0.5, seed: {}}}\n", text, count, radius, seed);
        INFO(all);
        const std::vector<Vector> found = centres(set_up(all)->pipeline());
        REQUIRE(std::ssize(found) >= count);
        for (const Vector& x : found) {
            CHECK(from_walls(x) >= radius + 0.499);
        }
        CHECK(found == centres(set_up(all, Ranks())->pipeline()));
    }
}

} // namespace

TEST_CASE("the distance from many posts is right in the halo too, across periodic boundaries") {
    for (const std::string grid : {"[50, 40], cells: [50, 40]", "[50, 40, 3], cells: [50, 40, 3]"}) {
        std::string text = "grid: {size: " + grid + "}\nsolids:\n";
        const char* const z = grid.find("40, 3") == std::string::npos ? "" : ", 0";
        for_each_in(Box{{}, {5, 4, 1}}, [&](const Cell& site) {
            text += fmt::format("  - cylinder: {{center: [{}, {}{}], radius: 3}}\n", 10 * site[0] + 1.2,
                                10 * site[1] + 9.5, z);
        });
        const auto simulation = set_up(text);
        const Device& device = *simulation->grid().device();
        double error = 0;
        for_each_in(device.distance.layout().with_halo(), [&](const Cell& cell) {
            const Vector x = simulation->grid().center(cell);
            const double exact = std::hypot(std::remainder(x[0] - 1.2, 10), std::remainder(x[1] - 9.5, 10)) - 3;
            error = std::max(error, std::abs(device.distance.at(cell) - exact));
        });
        CHECK(error < 0.06);
    }
}

TEST_CASE("a wall on a periodic boundary is found all along it") {
    const auto simulation = set_up(plane + "solids: [box: {low: [0, -1], high: [20, 33]}]");
    const Grid& grid = simulation->grid();
    for_each_in(intersection(grid.local(), grid.whole().layer(0, 62)),
                [&](const Cell& cell) { CHECK(std::abs(grid.device()->distance.at(cell) - 1.5) < 0.05); });
}

TEST_CASE("random droplets keep clear of solids") {
    check_packing(plane + "solids: [cylinder: {center: [32, 16], radius: 9.6}]\ndroplets:\n", 8, 3.84,
                  [](const Vector& x) { return std::hypot(x[0] - 32, x[1] - 16) - 9.6; });
    // Its level is no distance, and it lies across the periodic boundary.
    check_packing(plane + "solids: [ellipsoid: {center: [3, 16], radii: [10, 10]}]\ndroplets:\n", 22, 3,
                  [](const Vector& x) { return std::hypot(std::remainder(x[0] - 3, 64), x[1] - 16) - 10; });
    check_packing("grid: {size: [24, 24, 24], cells: [24, 24, 24]}\n"
                  "channels: [expression: (y - 12)^2 + (z - 12)^2 - 49]\ndroplets:\n",
                  12, 2.5, [](const Vector& x) { return 7 - std::hypot(x[1] - 12, x[2] - 12); });
}

TEST_CASE("they fill a tight channel of short pieces, and wells that hold one each") {
    std::string pieces = plane + "channels:\n";
    std::string wells = pieces;
    for (int n = 0; n < 16; ++n) {
        pieces += fmt::format("  - box: {{low: [{}, 10], high: [{}, 17.2]}}\n", 4 * n, 4 * n + 4);
        wells += fmt::format("  - sphere: {{center: [{}, {}], radius: 3}}\n", n % 8 * 8 + 4, n / 8 * 16 + 8);
    }
    check_packing(pieces + "droplets:\n", 9, 3, [](const Vector& x) { return 3.6 - std::abs(x[1] - 13.6); });
    check_packing(wells + "droplets:\n", 16, 2, [](const Vector& x) {
        return 3 - std::hypot(std::remainder(x[0] - 4, 8), std::remainder(x[1] - 8, 16));
    });
    CHECK_THROWS_WITH_AS(set_up(wells + "droplets: [random: {count: 17, radius: 2, min_gap: 0.5}]"),
                         doctest::Contains("cannot be reached"), InputError);
    CHECK_THROWS_WITH_AS(set_up(wells + "droplets: [random: {count: 1, radius: 3}]"), doctest::Contains("no room"),
                         InputError);
}

TEST_CASE("they keep clear of a droplet of a plugin's shape, in each group") {
    check_packing(plane + "droplets:\n  - cylinder: {center: [32, 16], radius: 12}\n"
                          "  - random: {count: 5, radius: 3, seed: 9}\n",
                  8, 3, [](const Vector& x) { return std::hypot(x[0] - 32, x[1] - 16) - 12; });
}

TEST_CASE("a packing beside solids is the same in any units, and one that is clear of them stays as it is") {
    const auto packed = [](const std::string& unit) {
        return centres(set_up("parameters: {L: " + unit + R"(}
grid: {size: [64 * L, 32 * L], cells: [64, 32]}
solids: [sphere: {center: [32 * L, 16 * L], radius: 10 * L}]
droplets: [random: {count: 25, radius: 3 * L}])")
                           ->pipeline());
    };
    const std::vector<Vector> metres = packed("1");
    const std::vector<Vector> microns = packed("1e-6");
    for (std::size_t n = 0; n < metres.size(); ++n) {
        CHECK(std::hypot(1e6 * microns[n][0] - metres[n][0], 1e6 * microns[n][1] - metres[n][1]) < 1e-9);
    }
    const std::string droplets = "droplets: [random: {count: 8, radius: 3}]\n";
    CHECK(centres(set_up(plane + droplets + "solids: [box: {low: [0, -5], high: [64, -1]}]")->pipeline()) ==
          centres(parse_pipeline(plane + droplets, {}, Catalog())));
}

TEST_CASE("a list of shapes past the limit is refused before the rest of the file is read") {
    std::string text = plane + "solids:\n";
    for (int n = 0; n <= 20'000; ++n) {
        text += "  - a\n";
    }
    CHECK_THROWS_WITH_AS(set_up(text + "  - b\n]["), doctest::Contains("limit of 20000 shapes"), InputError);
}

TEST_CASE("sides and openings are one list, whose homogeneous conditions are the difference of two true ones") {
    Bench bench(R"(
        grid: {size: [12, 16, 8], cells: [12, 16, 8]}
        boundaries:
          x: {low: {type: inflow, velocity: [1, y, 0]}, high: {type: inflow, velocity: [1, 0, z]}}
          y: {low: {type: no-slip, slip_length: 0.3, velocity: [x, 0, 1]}, high: slip}
          z: periodic
        openings:
          in: {side: y-low, flow_rate: 2, inside: abs(x - 4) - 2}
          out: {side: y-high, flow_rate: -2}
        stages: {advection: weno5})");
    const Grid& grid = bench.grid();
    CHECK(std::ranges::distance(grid.boundaries()) == 6);
    CHECK(grid.boundaries().at(2, {3, 9, 5}).name == "in");
    CHECK(!grid.boundaries().at(2, {7, 0, 5}).is_open);
    CHECK(reaches(grid, {{4, 14, 0}, {5, 15, 1}}, SideType::outflow));
    CHECK(!reaches(grid, {{4, 13, 0}, {5, 14, 1}}, SideType::outflow));

    VectorField correction(grid.layout());
    VectorField difference(grid.layout());
    const Box cells = grid.local().grown(1, 3);
    for (const double scale : {2.0, 1.0}) {
        bench.fill(fields::velocity, [scale](const Vector& x) {
            return Vector{scale * std::sin(x[1] + x[2]), scale * std::cos(x[0]), scale * x[0] * x[1]};
        });
        const VectorField& u = bench.field(fields::velocity);
        for (int c = 0; c < 3; ++c) {
            for_each_in(cells,
                        [&](const Cell& cell) { difference[c].at(cell) = u[c].at(cell) - difference[c].at(cell); });
            for_each_in(grid.local(), [&](const Cell& cell) { correction[c].at(cell) = difference[c].at(cell); });
        }
    }
    fill_homogeneous_halo(grid, correction, 1);
    double error = 0;
    for (int c = 0; c < 3; ++c) {
        for_each_in(cells, [&](const Cell& cell) {
            error = std::max(error, std::abs(correction[c].at(cell) - difference[c].at(cell)));
        });
    }
    CHECK(error < 1e-12);
}
