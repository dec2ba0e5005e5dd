#include "../../plugins/poisson/manufactured.hpp"

#include <meniscus/discrete/operators.hpp>

#include <doctest/doctest.h>

#include <numbers>

using namespace meniscus;

TEST_CASE("in a periodic box the divergence is the negative adjoint of the gradient") {
    for (const std::vector<int>& cells : {std::vector{7, 12}, {5, 6, 9}}) {
        const Bench bench(manufactured::pipeline("fft", cells, 0));
        const Grid& grid = bench.grid();
        ScalarField x = manufactured::noise(grid);
        grid.exchange(x, 1);
        const auto flux = [&](int axis, Index i) { return std::sin(5 * x[i] + axis); };
        std::array<double, 2> products{};
        discrete::with_metric(grid, [&](auto metric) {
            for_each_in(grid.local(), [&](const Cell& cell) {
                const Index i = grid.index(cell);
                products[0] += x[i] * discrete::divergence(metric, flux, i);
                for (int axis = 0; axis < grid.dimension(); ++axis) {
                    products[1] += flux(axis, i) * discrete::gradient(metric, x, axis, i);
                }
            });
        });
        grid.ranks().sum(products);
        CHECK(products[0] == doctest::Approx(-products[1]).epsilon(1e-12));
    }
}

TEST_CASE("a wave is an eigenvector of the Laplacian, with each axis's own coefficient") {
    const Bench bench(manufactured::pipeline("fft", {8, 6, 9}, 0));
    const Grid& grid = bench.grid();
    const Vector k{2 * std::numbers::pi / 8, 4 * std::numbers::pi / 6, 2 * std::numbers::pi / 9};
    const auto K = [](int axis, Index) { return axis + 1.0; };
    ScalarField x(grid.layout());
    for_each_in(grid.local(), [&](const Cell& c) { x.at(c) = std::cos(k[0] * c[0] + k[1] * c[1] + k[2] * c[2]); });
    grid.exchange(x, 1);
    const double eigenvalue = 2 * std::cos(k[0]) + 4 * std::cos(k[1]) + 6 * std::cos(k[2]) - 12;
    const discrete::Cartesian<3> metric{grid.strides()};
    double error = 0;
    for_each_in(grid.local(), [&](const Cell& cell) {
        error += std::abs(discrete::laplacian(metric, K, x.data(), grid.index(cell)) - eigenvalue * x.at(cell));
    });
    CHECK(error < 1e-10);
    CHECK(discrete::laplacian_diagonal(metric, K, 0) == 12);
}
