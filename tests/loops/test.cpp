#include <meniscus/bench.hpp>
#include <meniscus/loops/launch.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

struct Triple {
    const double* from;
    double* to;

    constexpr Vector operator()(Index i) const {
        to[i] = 3 * from[i + 1];
        return {to[i], -2 * to[i], 0};
    }
};

} // namespace

TEST_CASE("a launch wraps periodic rows before and after its kernel, and its peaks lose no NaN") {
    Bench bench("grid: {size: [11, 9], cells: [11, 9]}");
    const Grid& grid = bench.grid();
    ScalarField from(grid.layout());
    ScalarField to(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) { from.at(cell) = -cell[0] - 1; });
    const auto peaks = [&] {
        loops::Launch launch(grid);
        return launch.peaks(grid.local(), Triple{launch.read(from), launch.write(to)},
                            {{launch.write(from), 0, 1}, {{{launch.write(to), 1, 1}}}});
    };
    CHECK(peaks() == Vector{33, 66, 0});
    const int y = grid.local().low[1];
    CHECK(to.at({10, y, 0}) == -3);
    CHECK(to.at({-1, y, 0}) == -3);
    CHECK(to.at({11, y, 0}) == -6);
    from.at({4, y, 0}) = std::nan("");
    CHECK(std::isnan(peaks()[1]));
}

TEST_CASE("the plain sweep, which a GPU takes, gives the fused one's velocity") {
    const std::array<std::string, 2> set_ups{
        R"(grid: {size: [1.5, 1], cells: [45, 30]}
boundaries: {x: periodic, y: no-slip}
gravity: [0, -1]
droplets: [sphere: {center: [1.4, 0.5], radius: 0.2}]
initial: {velocity: [sin(pi * y), 0]})",
        R"(grid: {size: [1.25, 1, 1], cells: [25, 20, 20]}
boundaries: {x: no-slip, y: periodic, z: slip}
gravity: [0, 0, -1]
droplets: [sphere: {center: [0.6, 0.9, 0.5], radius: 0.22}]
initial: {velocity: [0, sin(pi * x / 1.25) * z, 0]})"};
    for (const std::string& set_up : set_ups) {
        for (const std::string materials : {"viscosity: sharp", "viscosity: harmonic-edges", "density: ghost-fluid"}) {
            INFO(set_up, materials);
            const auto pipeline = [&](const std::string& plain) {
                return set_up + R"(
fluids: {ambient: {density: 1, viscosity: 0.01}, droplet: {density: 20, viscosity: 0.05}}
stages:
  advection: weno5
  projection: fast-p-star
  poisson: fft
  materials: {plugin: mixture, )" +
                       materials + "}\n  momentum: {plugin: two-sweeps, plain: " + plain + "}";
            };
            Bench fused(pipeline("false"));
            Bench plain(pipeline("true"));
            fused.advance(2e-3, 6);
            plain.advance(2e-3, 6);
            double largest = 0;
            double difference = 0;
            for (int axis = 0; axis < fused.grid().dimension(); ++axis) {
                const ScalarField& a = fused.field(fields::velocity)[axis];
                const ScalarField& b = plain.field(fields::velocity)[axis];
                for_each_in(fused.grid().local(), [&](const Cell& cell) {
                    largest = std::max(largest, std::abs(a.at(cell)));
                    difference += std::abs(a.at(cell) - b.at(cell));
                });
            }
            CHECK(largest > 0.1);
            CHECK(difference < 1e-10);
        }
    }
}

TEST_CASE("updates, sums and runs cover the cells of a box, and no others") {
    for (const int length : {1, 7, 8, 9, 16, 21}) {
        const Box box{{-2, 1, 0}, {length - 2, 4, 2}};
        ScalarField field(Layout(box, 3, 1));
        field.fill(100);
        const loops::SpansOf cells{{field.layout(), box}};
        loops::update(cells, field, [](BandCell i, double old) { return i.position()[0] + old - 97; });
        CHECK(field.at({length - 2, 1, 0}) == 100);

        const auto value = [&](BandCell i) { return field[i.index]; };
        const auto sums = loops::sum(cells, [&](BandCell i) { return std::array{1.0, value(i)}; });
        CHECK(sums[0] == 6 * length);
        CHECK(sums[1] == 3 * length * (length + 1));
        CHECK(loops::maximum(cells, value) == length);

        std::vector<std::array<int, 2>> runs;
        loops::compact(cells.rows, runs, [&](const loops::Row& row, auto emit) {
            row.for_each_run([&](BandCell i) { return value(i) != 5; }, [&](int low, int high) { emit({low, high}); });
        });
        CHECK(runs.size() == (length > 5 ? 12 : 6));
        CHECK(runs.back() == std::array{length > 5 ? 5 : 0, length});
    }
}

TEST_CASE("all patches and bands lie in one pool, which does not grow as droplets travel") {
    Bench bench(R"(grid: {size: [96, 48], cells: [96, 48]}
boundaries: {x: periodic, y: periodic}
droplets: [sphere: {center: [20, 14], radius: 6}, sphere: {center: [50, 34], radius: 9}, sphere: {center: [80, 10], radius: 4}]
stages:
  flow: {plugin: prescribed-velocity, velocity: [1, 0.5]}
  advection: weno5)");
    LevelSets& level_sets = bench.field(fields::level_set);
    for (int turn = 0; turn < 20; ++turn) {
        bench.advance(0.5, 10);
        const BandPool pool = level_sets.pool();
        const Span* next = pool.spans.data();
        std::map<const double*, std::size_t> blocks;
        for (Patch& patch : level_sets.patches()) {
            CHECK(patch.band.data() == next);
            next += patch.band.size();
            blocks[patch.phi.storage().data()] = patch.phi.storage().size();
        }
        CHECK(next == pool.spans.data() + pool.spans.size());
        const double* end = pool.values.data();
        for (const auto& [first, size] : blocks) {
            CHECK(first >= end);
            end = first + size;
        }
        CHECK(end == pool.values.data() + pool.values.size());
        // Each window is at most 48 cells wide with its halo.
        CHECK(pool.values.size() < 3 * 3 * 48 * 48);
    }
}
