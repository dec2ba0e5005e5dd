/// Windows, bands, neighbours and first shapes.
#include "level_sets/store.hpp"

#include <meniscus/bench.hpp>
#include <meniscus/numerics/geometry.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <set>

using namespace meniscus;

namespace {

Bench with_droplets(const std::string& droplets, std::vector<std::string> overrides = {}) {
    overrides.push_back("droplets=" + droplets);
    return Bench("{grid: {size: [61, 53], cells: [61, 53]}, stages: {advection: houc5}}", overrides);
}

double stored_cells(Bench& bench) {
    double cells = 0;
    for (const Patch& patch : bench.field(fields::level_set).patches()) {
        cells += static_cast<double>(patch.box().cells());
    }
    return bench.grid().ranks().sum(cells);
}

} // namespace

TEST_CASE("a window follows its droplet around the periodic box, unwrapped, and stays small") {
    Bench bench = with_droplets("[sphere: {center: [2, 50], radius: 8}]");
    const double first = stored_cells(bench);
    CHECK(first <= 31 * 31);
    bench.fill(fields::velocity, [](const Vector&) { return Vector{-1, 0.5, 0}; });
    bench.advance(0.25, 320);
    CHECK(bench.error(fields::level_set, [](int, const Vector& x) { return std::hypot(x[0] + 78, x[1] - 90) - 8; }) <
          0.1);
    CHECK(stored_cells(bench) < 2 * first);
}

TEST_CASE("a droplet whose band is longer than the box keeps its own frame") {
    Bench bench = with_droplets("[sphere: {center: [30, 20], radius: 22}]");
    bench.fill(fields::velocity, [](const Vector&) { return Vector{0, 1, 0}; });
    bench.advance(0.25, 240);
    CHECK(bench.error(fields::level_set, [](int, const Vector& x) { return std::hypot(x[0] - 30, x[1] - 80) - 22; }) <
          0.1);
}

TEST_CASE("a widened copy holds the distance as far as the band, across ranks and periodic boundaries") {
    Bench bench =
        with_droplets("[sphere: {center: [2, 25, 1], radius: 5}]", {"grid={size: [29, 31, 37], cells: [29, 31, 37]}"});
    LevelSets& level_sets = bench.field(fields::level_set);
    double worst = 0;
    for (const Batch& batch : level_sets.batches()) {
        const std::vector<ScalarField> copies = level_sets.widened(batch, 11);
        for (std::size_t n = 0; n < copies.size(); ++n) {
            for_each_in(copies[n].layout().with_halo(), [&](const Cell& cell) {
                const Vector x = bench.grid().center(cell);
                const double exact = std::hypot(std::remainder(x[0] - 2, 29), std::remainder(x[1] - 25, 31),
                                                std::remainder(x[2] - 1, 37)) -
                                     5;
                worst = std::max(worst, std::abs(copies[n].at(cell) - std::min(exact, 6.0)));
            });
        }
    }
    CHECK(worst < 1e-12);
}

TEST_CASE("encounters cover, once, every cell that is near two droplets") {
    Bench bench = with_droplets("[random: {count: 25, radius: {min: 2.5, max: 6}, seed: 3, min_gap: 0.5}]");
    const LevelSets& level_sets = bench.field(fields::level_set);
    std::multiset<std::tuple<std::size_t, std::size_t, Cell>> covered;
    for (const LevelSets::Encounter& encounter : level_sets.neighbours(2).encounters) {
        for_each_in(encounter.box, [&](const Cell& cell) { covered.emplace(encounter.first, encounter.second, cell); });
    }
    double near = 0;
    const std::span<const Patch> patches = level_sets.patches();
    for (std::size_t a = 0; a < patches.size(); ++a) {
        for (std::size_t b = 0; b < patches.size(); ++b) {
            for_each_in(intersection(patches[a].box(), patches[b].box()), [&](const Cell& cell) {
                if (patches[a].droplet < patches[b].droplet &&
                    std::max(patches[a].phi.at(cell), patches[b].phi.at(cell)) < 2) {
                    CHECK(covered.count({a, b, cell}) == 1);
                    ++near;
                }
            });
        }
    }
    CHECK(bench.grid().ranks().sum(near) > 20);
}

TEST_CASE("a rank holds only the droplets that reach it, and their sums and kept values follow them round the box") {
    // On four ranks the grid is split in two directions, and each droplet visits every rank.
    const std::string split = Ranks::world().count() == 4 ? "[1, 2, 2]" : "[1, 1, 1]";
    Bench bench(R"(
        grid: {size: [20, 47, 43], cells: [20, 47, 43], band: 3}
        droplets: [sphere: {center: [10, 11, 10], radius: 4}, sphere: {center: [10, 35, 10], radius: 5}]
        stages: {advection: houc5, correction: icls})",
                {"grid.ranks=" + split});
    const LevelSets& level_sets = bench.field(fields::level_set);
    const Ranks& ranks = bench.grid().ranks();
    CHECK(ranks.sum(static_cast<double>(level_sets.held().size())) == 2);
    const std::vector<double> first = level_sets.gather(numerics::volumes(bench.grid(), level_sets));

    bench.fill(fields::velocity, [](const Vector&) { return Vector{0, 1, 0.5}; });
    std::set<int> seen;
    double most_holders = 0;
    for (int round = 0; round < 18; ++round) {
        bench.advance(0.5, 10);
        ByDroplet<double> holders;
        std::vector<double> counted(2);
        for (const int droplet : level_sets.held()) {
            seen.insert(droplet);
            holders[droplet] = counted[droplet] = 1;
        }
        level_sets.reduce(holders);
        ranks.sum(counted);
        CHECK(level_sets.gather(holders) == counted);
        most_holders = std::max(most_holders, std::ranges::max(counted));
    }
    CHECK(seen.size() == 2);
    CHECK(most_holders == ranks.count());

    // The correction keeps each droplet's first volume as its target.
    const LevelSets& moved = bench.field(fields::level_set);
    const std::vector<double> last = moved.gather(numerics::volumes(bench.grid(), moved));
    CHECK(std::abs(last[0] / first[0] - 1) < 1e-10);
    CHECK(std::abs(last[1] / first[1] - 1) < 1e-10);
}

TEST_CASE("a droplet that leaves by an outflow is forgotten quietly, but for the count of its reinitializations") {
    Bench bench = with_droplets("[sphere: {center: [30, 20], radius: 6}]",
                                {"boundaries.y={low: {type: inflow, velocity: [0, 1]}, high: outflow}",
                                 "stages.reinitialization={plugin: closest-point, when: always, every: 10}"});
    bench.fill(fields::velocity, [](const Vector&) { return Vector{0, 1, 0}; });
    bench.advance(0.5, 60);
    CHECK(bench.measure("reinitializations") == 6);
    bench.advance(0.5, 40);
    CHECK(bench.field(fields::level_set).held().empty());
    CHECK(bench.measure("reinitializations") == 7);
    CHECK(bench.warnings().empty());
}

TEST_CASE("a formula of any scale becomes a distance, and a droplet is attached only to the walls that it touches") {
    Bench bench =
        with_droplets("[expression: '1e-9 * (x^2 + (y - 25)^2 - 144)', sphere: {center: [40, 10], radius: 9}]",
                      {"boundaries={x: slip, y: no-slip}"});
    CHECK(bench.error(
              fields::level_set,
              [](int droplet, const Vector& x) {
                  return droplet == 0 ? std::hypot(x[0], x[1] - 25) - 12 : std::hypot(x[0] - 40, x[1] - 10) - 9;
              },
              3) < 0.005);
    const LevelSets& level_sets = bench.field(fields::level_set);
    for (const int droplet : level_sets.held()) {
        CHECK(level_sets.attached(droplet, 0, 0) == (droplet == 0));
        CHECK_FALSE(level_sets.attached(droplet, 1, 0));
    }
}

TEST_CASE("what may surprise the user gets a warning") {
    const auto says = [](const Bench& bench, const char* part) {
        return bench.warnings().size() == 1 && bench.warnings()[0].find(part) != std::string::npos;
    };
    const std::string plain = "[sphere: {center: [3, 20], radius: 8}]";
    CHECK(with_droplets(plain).warnings().empty());
    CHECK(says(with_droplets(plain, {"stages.advection.every=2"}), "only one step of 2"));
    CHECK(says(with_droplets(plain, {"boundaries.x={low: {type: inflow, velocity: [1, 0]}, high: outflow}"}),
               "starts on an inflow"));
    CHECK(says(with_droplets("[sphere: {center: [20, 20], radius: 26}]"), "own periodic image along y"));
    CHECK(says(with_droplets("[expression: (x - 3)^2 + (y - 20)^2 - 64]"), "cut off at a periodic boundary"));

    Bench emptied = with_droplets(plain);
    for (Patch& patch : emptied.field(fields::level_set).patches()) {
        patch.phi.fill(1);
    }
    emptied.field(fields::level_set).refit();
    emptied.advance(1);
    CHECK(says(emptied, "droplet 0 has vanished"));
}

TEST_CASE("droplets that cannot be run are refused by name") {
    const std::string overlapping = "[sphere: {center: [3, 20], radius: 8}, sphere: {center: [52, 20], radius: 6}]";
    const std::vector<std::pair<std::string, const char*>> refusals{
        {overlapping, "droplet 1 overlaps droplet 0"},
        {"[sphere: {center: [80, 20], radius: 8}]", "wholly outside the box along x"},
        {"[sphere: {center: [20, 20], radius: 1}]", "too small for the grid"},
        {"[sphere: {center: [20, 20], radius: 28}]", "overlaps itself"},
        {"[expression: x + 1]", "holds no cell"},
        {"[expression: sqrt(x - 20) - 2]", "not a number"},
    };
    for (const auto& refusal : refusals) {
        CHECK_THROWS_WITH_AS(with_droplets(refusal.first), doctest::Contains(refusal.second), InputError);
    }
    CHECK(with_droplets(overlapping, {"level_sets=single"}).field(fields::level_set).count() == 1);
    CHECK(with_droplets("[sphere: {center: [20, 20], radius: 2.5}]").warnings().at(0).find("poorly resolved") !=
          std::string::npos);
}
