#include "numerics/pressure_operators.hpp"

#include "core/halo.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus::numerics {
namespace {

constexpr int most_iterations = 1000;

/// The sum over this rank's cells of `term(index, weight)`, where `weight(index, stride)` is `function` of the mean
/// density on the cell's upper face. Away from droplets the weight is one number, which spares loads and divisions.
template <class Function, class Term>
double sum_with_weights(const Grid& grid, const MaterialField& rho, Function function, Term term) {
    const double background = rho.background();
    const auto uniform = [value = function(background)](Index, Index) { return value; };
    const auto varying = [=, excess = rho.excess().data()](Index i, Index stride) {
        return function(background + face_mean(excess, i, stride));
    };
    double total = 0;
    vectorized([&, uniform, varying, term] {
        const auto sweep = [&](Index begin, Index end, auto weight) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (Index i = begin; i < end; ++i) {
                sum += term(i, weight);
            }
            total += sum;
        };
        for_each_row(grid.local(), [&](const Cell& first, int length) {
            const Index begin = grid.index(first);
            const Stretch near = varying_near(rho, first, length);
            if (near.empty()) {
                sweep(begin, begin + length, uniform);
            } else {
                sweep(begin, begin + length, varying);
            }
        });
    });
    return total;
}

/// result = div(function(rho) grad(x)). Returns the sum of x * result over all ranks.
template <class Function>
double weighted_laplacian(const Grid& grid, const MaterialField& rho, Function function, ScalarField& x,
                          ScalarField& result) {
    grid.exchange(x, 1);
    return grid.ranks().sum(with_dimension(grid.dimension(), [&](auto dimension) {
        return sum_with_weights(
            grid, rho, function, [s = grid.strides(), p = x.data(), out = result.data()](Index i, auto weight) {
                double sum = 0;
                for_each_axis<decltype(dimension)::value>([&](auto a) {
                    sum += weight(i, s[a]) * (p[i + s[a]] - p[i]) - weight(i - s[a], s[a]) * (p[i] - p[i - s[a]]);
                });
                out[i] = sum;
                return p[i] * sum;
            });
    }));
}

constexpr auto itself = [](double rho) { return rho; };
constexpr auto inverse = [](double rho) { return 1 / rho; };

} // namespace

void take_divergence(Step& step, ScalarField& result) {
    const Grid& grid = step.grid();
    VectorField& velocity = step.write(fields::velocity);
    // The loop wraps the rows as it comes to them.
    rows_wrapped(velocity[0]) = rows_wrap(grid);
    step.refresh(fields::velocity, Reach{0});
    with_dimension(grid.dimension(), [&](auto dimension) {
        const std::array u{velocity[0].data(), velocity[1].data(), velocity[2].data()};
        vectorized([&grid, u, wrap = rows_wrap(grid), s = grid.strides(), out = result.data()] {
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                if (wrap) {
                    u[0][begin - 1] = u[0][begin + length - 1];
                }
#pragma GCC ivdep
                for (Index i = begin; i < begin + length; ++i) {
                    double sum = 0;
                    for_each_axis<decltype(dimension)::value>([&](auto a) { sum += u[a][i] - u[a][i - s[a]]; });
                    out[i] = sum;
                }
            });
        });
    });
}

void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u) {
    with_dimension(grid.dimension(), [&](auto dimension) {
        const std::array v{u[0].data(), u[1].data(), u[2].data()};
        sum_with_weights(grid, rho, inverse, [v, scale, s = grid.strides(), p = x.data()](Index i, auto weight) {
            for_each_axis<decltype(dimension)::value>(
                [&](auto a) { v[a][i] -= scale * weight(i, s[a]) * (p[i + s[a]] - p[i]); });
            return 0.0;
        });
    });
}

int solve_by_conjugate_gradients(const Grid& grid, PoissonSolver& poisson, const MaterialField& rho,
                                 const PressureSystem& system, double tolerance, double floor) {
    double* const x = system.x.data();
    double* const r = system.r.data();
    double* const y = system.y.data();
    double* const z = system.z.data();
    double* const d = system.direction.data();
    for_each_cell(grid, [=](Index i) {
        x[i] = 0;
        d[i] = 0;
        y[i] = r[i];
    });

    double first = 0;
    double previous = 0;
    for (int iteration = 0;; ++iteration) {
        // r . M^-1 r = y . div(rho grad y), so the test needs only the first half of the preconditioner.
        poisson.solve(system.y);
        const double energy = -weighted_laplacian(grid, rho, itself, system.y, system.z);
        first = iteration == 0 ? energy : first;
        if (!(energy > std::max(tolerance * tolerance * first, floor * floor))) {
            return iteration;
        }
        if (iteration == most_iterations) {
            throw RunError(
                fmt::format("the pressure did not converge: after {} iterations its error has fallen by {:.2g}, "
                            "and the tolerance is {:.2g}",
                            iteration, std::sqrt(energy / first), tolerance));
        }
        poisson.solve(system.z);

        const double beta = iteration == 0 ? 0 : energy / previous;
        previous = energy;
        for_each_cell(grid, [=](Index i) { d[i] = z[i] + beta * d[i]; });
        const double alpha = -energy / weighted_laplacian(grid, rho, inverse, system.direction, system.z);
        for_each_cell(grid, [=](Index i) {
            x[i] += alpha * d[i];
            r[i] -= alpha * z[i];
            y[i] = r[i];
        });
    }
}

} // namespace meniscus::numerics
