/// A droplet in the middle of one rank's cells is one patch. On a periodic corner, and on several ranks, it is many.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;

namespace {

/// Phi about a droplet that has been advected and strained, in cells. The box is long enough for a window to fit in the
/// first of three ranks.
std::vector<double> advected(int dimension, const Cell& start, const std::vector<std::string>& stages, double h = 1) {
    const std::string shape = dimension == 2 ? R"(
        grid: {size: [40 * h, 120 * h], cells: [40, 120]}
        droplets: [sphere: {center: [a * h, b * h], radius: 6 * h}])"
                                             : R"(
        grid: {size: [40 * h, 40 * h, 120 * h], cells: [40, 40, 120], ranks: [1, 1, ranks]}
        droplets: [sphere: {center: [a * h, b * h, c * h], radius: 6 * h}])";
    Bench bench(shape + "\n        parameters: {a: " + std::to_string(start[0]) + ", b: " + std::to_string(start[1]) +
                    ", c: " + std::to_string(start[2]) + ", h: " + std::to_string(h) +
                    ", ranks: " + std::to_string(Ranks::world().count()) + "}",
                stages);
    bench.fill(fields::velocity, [&](const Vector& x) {
        const auto wave = [&](int axis) { return std::sin(std::numbers::pi / 20 * (x[axis] / h - start[axis])); };
        return Vector{h * (0.3 + wave(1)), h * 0.5 * wave(0), dimension == 3 ? -0.2 * h : 0.0};
    });
    bench.advance(0.25, dimension == 2 ? 40 : 12);

    const Layout around(Box{{0, 0, 0}, {1, 1, 1}}.grown(20, dimension), dimension, 0);
    const LevelSets& level_sets = bench.field(fields::level_set);
    std::vector<double> depths(around.box().cells());
    for (const Patch& patch : level_sets.patches()) {
        for_each_in(patch.box(), [&](const Cell& cell) {
            const Cell at = patch.unwrapped(cell);
            depths.at(around.index({at[0] - start[0], at[1] - start[1], at[2] - start[2]})) =
                (level_sets.band() - patch.phi.at(cell)) / h;
        });
    }
    bench.grid().ranks().sum(depths);
    return depths;
}

double difference(const std::vector<double>& a, const std::vector<double>& b) {
    double largest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        largest = std::max(largest, std::abs(a[i] - b[i]));
    }
    return largest;
}

const std::vector<std::vector<std::string>> methods{
    {"stages.advection=houc5", "stages.reinitialization=closest-point", "stages.correction=icls"},
    {"stages.advection=weno5", "stages.reinitialization=hamilton-jacobi",
     "stages.correction={plugin: icls, speed: curvature}"},
    {"stages.advection=houc5", "stages.reinitialization={plugin: hamilton-jacobi, subcell_fix: true}"},
    {"stages.advection=semi-lagrangian", "stages.reinitialization=fast-marching"},
};

} // namespace

TEST_CASE("no stage depends on how a window is cut by ranks or by a periodic corner") {
    for (const auto& stages : methods) {
        for (const int dimension : {2, 3}) {
            CAPTURE(stages[1]);
            CAPTURE(dimension);
            const std::vector<double> whole = advected(dimension, {20, 20, dimension == 3 ? 20 : 0}, stages);
            CHECK(std::ranges::max(whole) > 7);
            CHECK(difference(whole, advected(dimension, {0, 0, 0}, stages)) < 1e-9);
        }
    }
}

TEST_CASE("no stage depends on the unit of length") {
    for (const auto& stages : methods) {
        CAPTURE(stages[1]);
        CHECK(difference(advected(2, {20, 20, 0}, stages), advected(2, {20, 20, 0}, stages, 3e-6)) < 1e-9);
    }
}
