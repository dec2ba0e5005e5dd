#include "../manufactured.hpp"
#include "error_text.hpp"

#include <doctest/doctest.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include <csignal>

using namespace meniscus;
using namespace meniscus::manufactured;

namespace {

std::string with_options(const std::string& options) {
    return pipeline("{plugin: petsc, options: '" + options + "'}", {24, 16}, 1);
}

} // namespace

TEST_CASE("the solution is that of fft, to the tolerance, for every mix of boundary conditions") {
    // More ranks than cores make every iteration slow, so they take a sample of the mixes.
    const unsigned skip = Ranks::world().count() > 1 ? 5 : 1;
    for (const std::vector<int>& cells : {std::vector{13, 17}, {2, 13, 11}, {1, 12, 10}, {9, 11, 13}}) {
        for (unsigned walls = 0; walls < 1U << cells.size(); walls += skip) {
            const std::string text = pipeline("petsc", cells, walls, true);
            CAPTURE(text);
            Bench iterative(text);
            Bench direct(text, {"stages.poisson=fft"});
            const Grid& grid = direct.grid();
            const ScalarField exact = solve_noise(direct);
            const double size = difference(grid, exact, ScalarField(grid.layout()));
            CHECK(difference(grid, solve_noise(iterative), exact) < 1e-9 * size);
        }
    }
}

TEST_CASE("the iterations hardly grow with the grid") {
    Bench coarse(pipeline("petsc", {32, 32}, 1));
    Bench fine(pipeline("petsc", {256, 256}, 1));
    solve_noise(coarse);
    solve_noise(fine);
    CHECK(coarse.measure("poisson_iterations") > 1);
    CHECK(fine.measure("poisson_iterations") < 1.5 * coarse.measure("poisson_iterations"));
}

TEST_CASE("with a varying density it finds the exact solution, in any units, from a first guess") {
    for (const std::vector<int>& cells : {std::vector{24, 19}, {12, 13, 14}}) {
        Bench bench(pipeline("petsc", cells, 2, true));
        const Grid& grid = bench.grid();
        PoissonSolver& solver = bench.service(services::poisson);
        std::vector<int> iterations;
        for (const double unit : {1.0, 0x1p-200, 0x1p200}) {
            const MaterialField density = bubble(grid, unit);
            ScalarField exact = noise(grid);
            const ScalarField rhs = apply_operator(grid, exact, &density);
            ScalarField x(grid.layout());
            iterations.push_back(solver.solve_variable(density, rhs, x, 1e-5).value_or(0));
            CHECK(difference(grid, x, exact) < 1e-3);
            CHECK(solver.solve_variable(density, rhs, x, 1e-5).has_value());
            CHECK(difference(grid, x, exact) < 1e-8);
        }
        CHECK(iterations == std::vector(3, iterations[0]));
    }
}

TEST_CASE("beside solids it solves, and finds the flow and the pressure that multigrid does") {
    // A wall shuts off a part of the fluid, whose pressure has no level. The second pipeline has no opening at all.
    for (const std::string openings : {"{in: {side: x-low, pressure: 3}, out: {side: x-high, pressure: 1}}", "{}"}) {
        const auto projected = [&](const std::string& solver) {
            Bench bench(R"(
                grid: {size: [30, 36], cells: [30, 36]}
                boundaries: {x: no-slip, y: no-slip}
                fluids: {ambient: {density: 1, viscosity: 0}, droplet: {density: 20, viscosity: 0}}
                solids:
                  - box: {low: [9.3, 5.2], high: [14.6, 11.7]}
                  - box: {low: [-1, 20.3], high: [31, 24.6]}
                  - box: {low: [-1, 22], high: [3.4, 37]}
                  - box: {low: [26.6, 22], high: [31, 37]}
                stages: {projection: variable-density})",
                        {"stages.poisson=" + solver, "openings=" + openings});
            bench.fill(fields::density, [](const Vector& x) { return std::hypot(x[0] - 20, x[1] - 10) < 5 ? 20 : 1; });
            // This starts the stage, which must not see the velocity.
            static_cast<void>(bench.limits());
            bench.fill(fields::velocity, [](const Vector& x) {
                return Vector{std::sin(x[0] / 3), std::cos(x[1] / 4), 0};
            });
            bench.advance(1);
            CHECK(bench.measure("poisson_iterations_max") > 3);
            CHECK(bench.warnings().empty());
            return bench;
        };
        Bench own = projected("petsc");
        Bench other = projected("multigrid");
        const Grid& grid = own.grid();
        CHECK(difference(grid, own.field(fields::pressure), ScalarField(grid.layout())) > 1);
        CHECK(difference(grid, own.field(fields::pressure), other.field(fields::pressure)) < 1e-8);
        CHECK(difference(grid, own.field(fields::velocity)[0], other.field(fields::velocity)[0]) < 1e-8);
    }
}

TEST_CASE("a uniform right-hand side gives zero") {
    Bench bench(with_options(""));
    ScalarField x(bench.grid().layout());
    x.fill(0.1);
    bench.service(services::poisson).solve(x);
    CHECK(difference(bench.grid(), x, ScalarField(bench.grid().layout())) < 1e-14);
}

TEST_CASE("the user's options reach the solver, and no other") {
    Bench plain(with_options("-pc_type none"));
    Bench multigrid(with_options(""));
    solve_noise(plain);
    solve_noise(multigrid);
    CHECK(plain.measure("poisson_iterations") > 3 * multigrid.measure("poisson_iterations"));
    CHECK(plain.warnings().empty());
    CHECK(multigrid.warnings().empty());
}

TEST_CASE("a wrong option is named") {
#ifdef __SANITIZE_ADDRESS__
    // PETSc drops a string of its own when it refuses an option.
    const __lsan::ScopedDisabler ignore_leaks;
#endif
    CHECK_THROWS_WITH_AS(Bench(with_options("-ksp_type cgg")), doctest::Contains("cgg"), InputError);
    Bench bench(with_options("-ksp_tpye cg"));
    solve_noise(bench);
    REQUIRE(bench.warnings().size() == 1);
    CHECK(bench.warnings()[0].find("-ksp_tpye") != std::string::npos);
}

TEST_CASE("a solve that does not converge fails") {
    Bench bench(with_options("-ksp_max_it 2"));
    CHECK_THROWS_WITH_AS(solve_noise(bench), doctest::Contains("did not converge"), RunError);
}

TEST_CASE("PETSc does not take the signals by which a job is stopped") {
    const Bench bench(with_options(""));
    CHECK((std::signal(SIGHUP, SIG_DFL) == SIG_DFL));
    CHECK((std::signal(SIGQUIT, SIG_DFL) == SIG_DFL));
}

TEST_CASE_TEMPLATE("an error has its text with PetscErrorMessage as it is before and from 3.25", Text, char*,
                   const char*) {
    const auto look_up = +[](int code, const char** general, Text* specific) {
        static std::string detail = "row 7 has a zero pivot";
        *general = code < 3 ? "Zero pivot" : nullptr;
        *specific = code == 1 ? detail.data() : nullptr;
        return 0;
    };
    CHECK(petsc::error_text(1, look_up) == "row 7 has a zero pivot");
    CHECK(petsc::error_text(2, look_up) == "Zero pivot");
    CHECK(petsc::error_text(3, look_up) == "error 3");
}
