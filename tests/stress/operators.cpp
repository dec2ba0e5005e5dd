#include <meniscus/discrete/operators.hpp>
#include <meniscus/discrete/stress.hpp>
#include <meniscus/loops/cpu_launch.hpp>

#include <doctest/doctest.h>

#include <random>

using namespace meniscus;

TEST_CASE("a linear flow has the strain of its gradient, and a rigid rotation has none") {
    const std::array<Vector, 3> gradient{{{2, 7, -1}, {-7, 3, 4}, {1, 5, -5}}};
    const auto u = [&](int c, discrete::Offset at) {
        double value = 0;
        for (int a = 0; a < 3; ++a) {
            value += gradient[c][a] * (at.cells[a] + (a == c ? 0.5 : 0));
        }
        return value;
    };
    for (int c = 0; c < 3; ++c) {
        for (int a = 0; a < 3; ++a) {
            CHECK(discrete::strain(u, c, a, discrete::here()) == gradient[c][a] + gradient[a][c]);
        }
    }
}

TEST_CASE("the work of the viscous force is the dissipation, for any velocity and viscosity") {
    std::mt19937 random(5); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    std::uniform_real_distribution<double> draw(0, 1);
    for (const int dimension : {2, 3}) {
        Problem problem;
        problem.dimension = dimension;
        problem.cells = {7, 5, dimension == 3 ? 4 : 1};
        const Grid grid(problem, Ranks(), 2);
        VectorField velocity(grid.layout());
        ScalarField cells(grid.layout());
        for (int c = 0; c <= dimension; ++c) {
            ScalarField& field = c < dimension ? velocity[c] : cells;
            for_each_in(grid.local(), [&](const Cell& cell) { field.at(cell) = draw(random); });
            grid.exchange(field, 1);
        }
        MaterialField viscosity(grid.layout());
        viscosity.reset(0.1);
        viscosity.edge_mean = Mean::harmonic;
        for_each_in(grid.local().grown(1, dimension),
                    [&](const Cell& cell) { *viscosity.open(cell, 1) = cells.at(cell); });

        // The force takes the viscosity of a loop, and the dissipation that of a list.
        loops::CpuLaunch launch(grid);
        discrete::EdgeViscosity edges;
        const loops::MaterialView view = edges.view(launch, viscosity);
        const auto components = discrete::view_of(velocity);
        const Strides& s = grid.strides();
        double work = 0;
        double dissipated = 0;
        for_each_in(grid.local(), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            const auto u = discrete::around(components, s, i);
            const auto of_loop = [&](int c, int a, discrete::Offset at) {
                return view.background + discrete::viscosity_at(view.excess, s, c, a, i + at.in(s));
            };
            const auto of_list = [&](int c, int a, discrete::Offset at) {
                return discrete::viscosity_at(viscosity, c, a, i + at.in(s));
            };
            with_dimension(dimension, [&](auto axes) {
                for (int c = 0; c < axes; ++c) {
                    work += velocity[c][i] * discrete::viscous_force<axes>(u, of_loop, c);
                }
                dissipated += discrete::dissipation<axes>(u, of_list);
            });
        });
        CHECK(dissipated > 1);
        CHECK(work == doctest::Approx(-dissipated).epsilon(1e-13));
    }
}
