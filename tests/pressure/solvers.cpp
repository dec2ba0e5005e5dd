#include "../../plugins/poisson/manufactured.hpp"

#include <meniscus/discrete/pressure_equation.hpp>
#include <meniscus/linalg/conjugate_gradients.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("conjugate gradients take an iteration for each distinct eigenvalue, and fail if they may not") {
    const Bench bench(manufactured::pipeline("fft", {10, 12}, 0));
    const Grid& grid = bench.grid();
    const discrete::FluidRows rows(grid);
    ScalarField image(grid.layout());
    const auto eigenvalue = [&](Index i) { return 1.0 + grid.layout().cell(i)[0] % 5; };
    const auto times = [&](auto factor) {
        return [&, factor](const ScalarField& v) {
            const double product = rows.sum([&](Index i) { return v[i] * (image[i] = factor(i) * v[i]); });
            return linalg::Image{image.data(), grid.ranks().sum(product)};
        };
    };
    ScalarField x(grid.layout());
    const auto solve = [&](auto inverse, int most_iterations) {
        ScalarField r(grid.layout());
        ScalarField direction(grid.layout());
        r.fill(1);
        return linalg::conjugate_gradients(rows, times(eigenvalue), times(inverse), r, x, direction,
                                           {.tolerance = 1e-10, .most_iterations = most_iterations});
    };
    CHECK(solve([&](Index i) { return 1 / eigenvalue(i); }, 9) == 1);
    CHECK(solve([](Index) { return 1.0; }, 9) == 5);
    CHECK(rows.sum([&](Index i) { return std::abs(eigenvalue(i) * x[i] - 1); }) < 1e-10);
    CHECK_THROWS_WITH_AS(solve([](Index) { return 1.0; }, 4), doctest::Contains("did not converge"), RunError);
}

TEST_CASE("a graph Laplacian with a shift and Dirichlet cells has its exact solution, also if it has no node") {
    const Bench bench(manufactured::pipeline("fft", {48, 72}, 0));
    const Grid& grid = bench.grid();
    for (const double radius : {20.0, 0.0}) {
        ScalarField is_node(grid.layout());
        ScalarField shift(grid.layout());
        VectorField weights(grid.layout());
        ScalarField exact = manufactured::noise(grid);
        for_each_in(grid.local(), [&](const Cell& cell) {
            is_node.at(cell) = std::hypot(cell[0] - 24, cell[1] - 36) < radius ? 1 : 0;
            exact.at(cell) *= is_node.at(cell);
            shift.at(cell) = 0.01 * cell[0];
            weights[0].at(cell) = 1 + 0.1 * cell[1];
            weights[1].at(cell) = 2;
        });
        for (ScalarField* field : {&exact, &weights[0], &weights[1]}) {
            grid.exchange(*field, 1);
        }
        ScalarField b(grid.layout());
        for_each_in(grid.local(), [&](const Cell& cell) {
            b.at(cell) = shift.at(cell) * exact.at(cell) - discrete::laplacian(discrete::Cartesian<2>{grid.strides()},
                                                                               discrete::on_faces(weights),
                                                                               exact.data(), grid.index(cell));
        });
        linalg::GraphLaplacian graph(grid, is_node, weights);
        graph.set_coefficients(weights, &shift);
        ScalarField x(grid.layout());
        CHECK(graph.solve(b, x, 1e-11) < 25);
        CHECK(manufactured::difference(grid, x, exact) < 1e-9);
    }
}

TEST_CASE("the projection finds a potential, less its mean in each component, in a box and between solids") {
    for (const std::string solids :
         {"[]", "[box: {low: [9, -1], high: [14, 50]}, box: {low: [25, -1], high: [29, 50]}]"}) {
        const Bench bench("grid: {size: [40, 36], cells: [40, 36]}\nstages: {poisson: fft}\nsolids: " + solids);
        const Grid& grid = bench.grid();
        discrete::PressureEquation equation(grid);
        const MaterialField rho = manufactured::bubble(grid, 1, 0.01);
        equation.set_density(rho);
        const discrete::Geometry& geometry = equation.geometry();
        CHECK(grid.ranks().sum(static_cast<double>(geometry.anchors().size())) == (geometry.is_box() ? 1 : 2));

        ScalarField exact = manufactured::noise(grid);
        VectorField u(grid.layout());
        equation.subtract_gradient(-1, exact, u);
        geometry.exchange(u[0]);
        geometry.exchange(u[1]);
        ScalarField x(grid.layout());
        CHECK(equation.project(u, x, 1e-11) < 30);
        geometry.remove_null_space(x);
        geometry.remove_null_space(exact);
        double error = 0;
        for_each_in(grid.local(), [&](const Cell& cell) {
            error += geometry.is_unknown().at(cell) * std::abs(x.at(cell) - exact.at(cell)) + std::abs(u[0].at(cell));
        });
        CHECK(error < 1e-6);
    }
}

TEST_CASE("a solver that cannot serve beside solids gets a note if it is inherited, and a warning if it is chosen") {
    const auto told = [](const std::vector<std::string>& overrides) {
        const Bench bench(R"(
            extends: methods/default
            grid: {size: [24, 36], cells: [24, 36]}
            fluids: {ambient: {density: 1, viscosity: 1}}
            solids: [box: {low: [9, 9], high: [14, 14]}])",
                          overrides);
        const auto count = [](const std::vector<std::string>& messages) {
            return std::ranges::count_if(
                messages, [](const std::string& text) { return text.find("in its place") != std::string::npos; });
        };
        return std::string(count(bench.warnings()), 'w') + std::string(count(bench.notes()), 'n');
    };
    CHECK(told({}) == "n");
    CHECK(told({"stages.poisson=fft"}) == "w");
    CHECK(told({"stages.poisson=multigrid"}).empty());
    CHECK(told({"stages.poisson=fft", "solids=[]"}).empty());
}
