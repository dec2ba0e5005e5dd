/// The split of the grid, and the halos of its fields.
#include "mesh/halo.hpp"

#include <meniscus/error.hpp>

#include <doctest/doctest.h>

#include <random>

using namespace meniscus;

namespace {

/// The cell whose value a ghost cell must have: across a periodic boundary, or mirrored in a wall.
Cell source_of(const Grid& grid, Cell cell) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const int count = grid.whole().high[axis];
        const int wrapped = (cell[axis] + count) % count;
        cell[axis] = grid.periodic(axis) || wrapped == cell[axis] ? wrapped : count - 1 - wrapped;
    }
    return cell;
}

/// Zero in most cells, like a material's excess.
double label(const Cell& cell) {
    return (cell[0] + 2 * cell[1] + 3 * cell[2]) % 5 == 0 ? 1 + cell[0] + 100 * cell[1] + 10000 * cell[2] : 0;
}

} // namespace

TEST_CASE("the parts cover any grid, and halos of any width hold their sources, corners too") {
    std::mt19937 random(7);
    const Ranks ranks = Ranks::world();
    for (int trial = 0; trial < 40; ++trial) {
        Problem problem;
        problem.dimension = 2 + trial % 2;
        for (int axis = 0; axis < problem.dimension; ++axis) {
            problem.cells[axis] = 6 + static_cast<int>(random() % 30);
            problem.sides[axis][0].type = problem.sides[axis][1].type =
                random() % 2 == 0 ? SideType::periodic : SideType::slip;
        }
        const int reach = 1 + trial % 3;
        const Grid grid(problem, ranks, reach);
        REQUIRE(ranks.sum(static_cast<double>(grid.local().cells())) == grid.whole().cells());

        ScalarField dense(grid.layout());
        MaterialField sparse(grid.layout());
        for_each_in(grid.local(), [&](const Cell& cell) {
            if (label(cell) != 0) {
                dense.at(cell) = *sparse.open(cell, 1) = label(cell);
            }
        });
        grid.exchange(dense, reach);
        fill_halo(grid, sparse, reach);
        int wrong = 0;
        for_each_in(grid.layout().with_halo(), [&](const Cell& cell) {
            const double expected = label(source_of(grid, cell));
            const IndexRange& range = sparse.range(cell);
            const bool in_range = range.low <= cell[0] && cell[0] < range.high;
            wrong += dense.at(cell) != expected || sparse[grid.index(cell)] != expected || (expected != 0 && !in_range)
                         ? 1
                         : 0;
        });
        REQUIRE(ranks.sum(wrong) == 0);
    }
}

TEST_CASE("a split that does not match the ranks is refused") {
    Problem problem;
    problem.cells = {8, 8, 8};
    CHECK_THROWS_WITH_AS(Grid(problem, Ranks::world(), 1, {1, 3, 3}), doctest::Contains("asks for 9 ranks"),
                         InputError);
    CHECK_THROWS_WITH_AS(Grid(problem, Ranks::world(), 1, {2, 1, 1}), doctest::Contains("along y and z only"),
                         InputError);
}

TEST_CASE("counts of cells do not overflow past 2^31") {
    const Layout layout({{}, {2048, 2048, 2048}}, 3, 1);
    const Cell last{2047, 2047, 2047};
    CHECK(layout.box().cells() == Index{1} << 33);
    CHECK(layout.cell(layout.index(last)) == last);
}
