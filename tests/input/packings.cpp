/// Lattices and random packings, checked against all pairs.
#include "folder.hpp"

#include <cmath>
#include <numbers>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

constexpr const char* box = R"(format: 1
parameters: {L: 1}
grid: {size: [L, L, L], cells: [96, 96, 96], origin: [-L, 0, 2 * L]}
boundaries: {x: periodic, y: periodic, z: periodic}
time: {end: 1}
)";

/// The least distance, in cells, from a sphere after the `first` to any other or to a boundary that is not periodic.
double least_gap(const Pipeline& pipeline, std::size_t first = 0) {
    const Problem& problem = pipeline.problem;
    double least = HUGE_VAL;
    for (std::size_t i = first; i < pipeline.droplets.size(); ++i) {
        const Sphere& a = sphere(pipeline, i);
        for (std::size_t j = 0; j < i; ++j) {
            const Sphere& b = sphere(pipeline, j);
            double square = 0;
            for (int axis = 0; axis < problem.dimension; ++axis) {
                const double length = problem.cells[axis] * problem.spacing;
                const double d = a.center[axis] - b.center[axis];
                square += std::pow(problem.periodic(axis) ? std::remainder(d, length) : d, 2);
            }
            least = std::min(least, std::sqrt(square) - a.radius - b.radius);
        }
        for (int axis = 0; axis < problem.dimension; ++axis) {
            const double x = a.center[axis] - problem.origin[axis];
            if (!problem.periodic(axis)) {
                least = std::min({least, x - a.radius, problem.cells[axis] * problem.spacing - x - a.radius});
            }
        }
    }
    return least / problem.spacing;
}

} // namespace

TEST_CASE("a lattice is even over the box, with x running fastest") {
    const Pipeline pipeline = Folder().load(box, {"droplets=[lattice: {counts: [2, 1, 4], radius: 0.1}]"});
    CHECK(pipeline.problem.level_sets == 8);
    CHECK(sphere(pipeline, 1).center == Vector{-0.25, 0.5, 2.125});
    CHECK(sphere(pipeline, 7).center == Vector{-0.25, 0.5, 2.875});
}

TEST_CASE("a random packing reaches 45% by volume, with and without walls") {
    const double radius = std::cbrt(0.45 / 200 * 3 / (4 * std::numbers::pi));
    const std::string droplets = "droplets=[random: {count: 200, radius: " + std::to_string(radius + 1e-6) + "}]";
    const Folder folder;
    const Pipeline periodic = folder.load(box, {droplets});
    CHECK(periodic.droplets.size() == 200);
    CHECK(least_gap(periodic) >= 1);
    CHECK(least_gap(folder.load(box, {droplets, "boundaries.z=no-slip"})) >= 0.5);
    CHECK(least_gap(folder.load(box, {droplets, "boundaries={x: slip, y: slip, z: no-slip}"})) >= 0.25);
}

TEST_CASE("unequal disks keep their gap, also from the droplets before them") {
    const Pipeline pipeline = Folder().load(
        bubble, {"parameters.n=100", "boundaries.x=periodic", "droplets.0.sphere.center=[-1, 1]",
                 "droplets.1.random={count: 150, radius: {min: 0.02, max: 0.06}, min_gap: 0.015, seed: 7}"});
    CHECK(least_gap(pipeline, 1) >= 1.5);
    std::vector<double> radii;
    for (std::size_t i = 1; i <= 150; ++i) {
        radii.push_back(sphere(pipeline, i).radius);
    }
    CHECK(std::abs(std::ranges::min(radii) - 0.021) <= 0.001);
    CHECK(std::abs(std::ranges::max(radii) - 0.059) <= 0.001);
}

TEST_CASE("random droplets stay out of a layer given by a formula") {
    const Pipeline pipeline =
        Folder().load(bubble, {"droplets=[expression: 3 * (y - 1), random: {count: 60, radius: 0.05, min_gap: 0.01}]"});
    for (std::size_t i = 1; i <= 60; ++i) {
        CHECK(sphere(pipeline, i).center[1] >= 1.06);
    }
}

TEST_CASE("a packing follows from its seed, and is the same in any units") {
    const Folder folder;
    const std::string droplets = "droplets=[random: {count: 100, radius: 0.1 * L, seed: 3}]";
    const Pipeline metres = folder.load(box, {droplets});
    const Pipeline microns = folder.load(box, {droplets, "parameters.L=1e-6"});
    for (std::size_t i = 0; i < 100; ++i) {
        for (int axis = 0; axis < 3; ++axis) {
            CHECK(std::abs(1e6 * sphere(microns, i).center[axis] - sphere(metres, i).center[axis]) < 1e-14);
        }
    }
    CHECK(sphere(folder.load(box, {droplets, "droplets.0.random.seed=4"}), 0).center != sphere(metres, 0).center);
}

// pipeline.yaml and checkpoints hold a packing's seed and not its droplets, so these numbers belong to format 1.
TEST_CASE("a seed gives the packing that it gave in the first release") {
    const Pipeline pipeline = Folder().load(box, {"droplets=[random: {count: 100, radius: {min: 0.08, max: 0.11}}]"});
    const Sphere& last = sphere(pipeline, 99);
    CHECK(std::abs(last.center[0] + 0.0453545) < 1e-6);
    CHECK(std::abs(last.radius - 0.094215) < 1e-6);
}
