#include "../manufactured.hpp"

#include <doctest/doctest.h>

using namespace meniscus;
using namespace meniscus::manufactured;

namespace {

/// Solves for the second differences of noise, with `offset` added to them, and returns how far the result is off.
double error_on_noise(const std::string& text, double offset = 0) {
    Bench bench(text);
    const Grid& grid = bench.grid();
    ScalarField exact = noise(grid);
    ScalarField x = apply_operator(grid, exact);
    for_each_in(grid.local(), [&](const Cell& cell) { x.at(cell) += offset; });
    bench.service(services::poisson).solve(x);
    return difference(grid, x, exact);
}

void check_all_sides(const std::vector<int>& cells, bool split_twice) {
    for (unsigned walls = 0; walls < 1U << cells.size(); ++walls) {
        const std::string text = pipeline("fft", cells, walls, split_twice);
        CAPTURE(text);
        CHECK(error_on_noise(text) < 1e-12);
    }
}

} // namespace

TEST_CASE("the solution is exact for every mix of boundary conditions, on even, odd and prime counts") {
    for (const std::vector<int>& cells : {std::vector{24, 16}, {13, 17}, {150, 19}, {12, 20, 16}, {17, 13, 19}}) {
        check_all_sides(cells, false);
        if (Ranks::world().count() > 1) {
            check_all_sides(cells, true);
        }
    }
}

TEST_CASE("an axis may have one or two cells") {
    for (const std::vector<int>& cells : {std::vector{1, 16}, {2, 17}, {1, 2, 16}, {2, 1, 17}}) {
        check_all_sides(cells, false);
    }
    // Some ranks are left with no lines by the transpose.
    check_all_sides({1, 16, 16}, true);
    check_all_sides({16, 2}, true);
    if (Ranks::world().count() == 1) {
        for (const std::vector<int>& cells : {std::vector{1, 1}, {9, 1}, {8, 2}, {5, 8, 1}, {8, 3, 2}}) {
            check_all_sides(cells, false);
        }
    }
}

TEST_CASE("the mean of the right-hand side is ignored") {
    CHECK(error_on_noise(pipeline("fft", {12, 16}, 0), 3) < 1e-12);
    CHECK(error_on_noise(pipeline("fft", {6, 5, 16}, 7), 3) < 1e-12);
}

TEST_CASE("the residual is at round-off where the longest waves barely decay, and where the shortest underflow") {
    for (const std::vector<int>& cells : {std::vector{2048, 16}, {6, 2048}}) {
        for (unsigned walls = 0; walls < 4; ++walls) {
            const std::string text = pipeline("fft", cells, walls);
            CAPTURE(text);
            Bench bench(text);
            const Grid& grid = bench.grid();
            ScalarField x = noise(grid);
            bench.service(services::poisson).solve(x);
            const double size = difference(grid, x, ScalarField(grid.layout()));
            CHECK(difference(grid, apply_operator(grid, x), noise(grid)) < 5e-14 * size);
        }
    }
}

TEST_CASE("two solvers give the same bits, whatever the ghost cells hold, and leave them alone") {
    const std::string text = pipeline("fft", {12, 10, 16}, 5);
    Bench first(text);
    Bench second(text);
    const Grid& grid = first.grid();
    ScalarField clean = noise(grid);
    ScalarField dirty(grid.layout());
    dirty.fill(7);
    for_each_in(grid.local(), [&](const Cell& cell) { dirty.at(cell) = clean.at(cell); });
    first.service(services::poisson).solve(clean);
    second.service(services::poisson).solve(dirty);
    CHECK(difference(grid, clean, dirty) == 0);

    int changed = 0;
    for_each_in(grid.layout().with_halo(),
                [&](const Cell& cell) { changed += !grid.local().contains(cell) && dirty.at(cell) != 7 ? 1 : 0; });
    CHECK(changed == 0);
}
