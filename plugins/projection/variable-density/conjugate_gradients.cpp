#include "conjugate_gradients.hpp"

#include <meniscus/numerics/pressure.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus::projection {
namespace {

/// Far more than any solve that converges takes.
constexpr int most_iterations = 1000;

} // namespace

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
        const double energy = -numerics::weighted_laplacian(grid, rho, numerics::Weight::density, system.y, system.z);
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
        const double alpha = -energy / numerics::weighted_laplacian(grid, rho, numerics::Weight::inverse_density,
                                                                    system.direction, system.z);
        for_each_cell(grid, [=](Index i) {
            x[i] += alpha * d[i];
            r[i] -= alpha * z[i];
            y[i] = r[i];
        });
    }
}

} // namespace meniscus::projection
