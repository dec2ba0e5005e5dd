#include "../manufactured.hpp"

#include <meniscus/linalg/geometric_multigrid.hpp>

#include <doctest/doctest.h>

using namespace meniscus;
using namespace meniscus::manufactured;

TEST_CASE("the solution is that of fft, on grids of any size and for every mix of boundary conditions") {
    // More ranks than cores make every cycle slow, so they take a sample of the mixes.
    const unsigned skip = Ranks::world().count() > 1 ? 5 : 1;
    for (const std::vector<int>& cells : {std::vector{13, 17}, {101, 95}, {2, 13, 11}, {1, 12, 10}, {25, 27, 33}}) {
        for (unsigned walls = 0; walls < 1U << cells.size(); walls += skip) {
            const std::string text = pipeline("multigrid", cells, walls, true);
            CAPTURE(text);
            Bench iterative(text);
            Bench direct(text, {"stages.poisson=fft"});
            const Grid& grid = direct.grid();
            const ScalarField exact = solve_noise(direct);
            const double size = difference(grid, exact, ScalarField(grid.layout()));
            CHECK(difference(grid, solve_noise(iterative), exact) < 1e-9 * size);
            CHECK(iterative.measure("poisson_iterations") <= 14);
        }
    }
}

TEST_CASE("the cycles hardly grow with the grid, even if it is odd or long") {
    if (Ranks::world().count() > 1) {
        return; // The last case but one shows that the ranks change no iterate.
    }
    for (const std::vector<int>& cells : {std::vector{32, 32}, {256, 256}, {257, 129}, {2000, 12}, {48, 48, 48}}) {
        Bench bench(pipeline("multigrid", cells, 1));
        solve_noise(bench);
        MESSAGE(cells[0], " x ", cells[1], ": ", bench.measure("poisson_iterations"), " cycles");
        CHECK(bench.measure("poisson_iterations") > 5);
        CHECK(bench.measure("poisson_iterations") <= 14);
    }
}

TEST_CASE("around a bubble or a drop it finds the exact solution, in any units, from a first guess") {
    for (const std::vector<int>& cells : {std::vector{24, 19}, {12, 13, 14}}) {
        for (const double inside : {1e-4, 1e4}) {
            Bench bench(pipeline("multigrid", cells, 2, true));
            const Grid& grid = bench.grid();
            PoissonSolver& solver = bench.service(services::poisson);
            std::vector<int> cycles;
            for (const double unit : {1.0, 0x1p-200, 0x1p200}) {
                const MaterialField density = bubble(grid, unit, inside);
                ScalarField exact = noise(grid);
                const ScalarField rhs = apply_operator(grid, exact, &density);
                ScalarField x(grid.layout());
                cycles.push_back(solver.solve_variable(density, rhs, x, 1e-7).value_or(0));
                CHECK(difference(grid, x, exact) < 1e-3);
                CHECK(solver.solve_variable(density, rhs, x, 1e-7).has_value());
                CHECK(difference(grid, x, exact) < 1e-9);
            }
            CHECK(cycles == std::vector(3, cycles[0]));
            CHECK(cycles[0] < 20);

            // Nothing of the density is left for the next solve.
            ScalarField exact = noise(grid);
            ScalarField x = apply_operator(grid, exact);
            solver.solve(x);
            CHECK(difference(grid, x, exact) < 1e-8);
        }
    }
}

TEST_CASE("a solve that stops early gives the same iterate on any ranks") {
    for (const std::vector<int>& cells : {std::vector{203, 181}, {27, 29, 31}, {12000, 9}}) {
        Bench bench(pipeline("multigrid", cells, 2, true));
        Problem problem;
        problem.dimension = bench.grid().dimension();
        problem.cells = bench.grid().whole().high;
        problem.sides[1][0].type = problem.sides[1][1].type = SideType::slip;
        const Grid alone(problem, Ranks(), 1);
        const auto iterate = [](const Grid& grid) {
            linalg::GeometricMultigrid multigrid(grid);
            multigrid.set_density(bubble(grid, 1));
            ScalarField rhs = noise(grid);
            ScalarField x(grid.layout());
            CHECK(multigrid.solve(rhs, x, 0.05) < 5);
            return x;
        };
        // The long grid leaves the ranks one coarse cell each, or none. Its solution is far the largest.
        CHECK(difference(bench.grid(), iterate(bench.grid()), iterate(alone)) < (cells[0] > 1000 ? 1e-9 : 1e-12));
    }
}

TEST_CASE("a uniform right-hand side gives zero") {
    Bench bench(pipeline("multigrid", {24, 16}, 1));
    ScalarField x(bench.grid().layout());
    x.fill(0.1);
    bench.service(services::poisson).solve(x);
    CHECK(difference(bench.grid(), x, ScalarField(bench.grid().layout())) < 1e-14);
}
