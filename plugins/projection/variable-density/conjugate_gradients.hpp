/// The variable-density pressure equation, for a Poisson solver that knows only constant coefficients.
#pragma once

#include <meniscus/ports.hpp>

namespace meniscus::projection {

/// The arrays of one solve of div(grad(x) / rho) = r.
struct PressureSystem {
    /// Out: the solution.
    ScalarField& x;
    /// In: the right-hand side. It is overwritten.
    ScalarField& r;
    /// Out: the solution of div(grad(y)) = the residual that is left.
    ScalarField& y;
    ScalarField& z;
    ScalarField& direction;
};

/// Conjugate gradients, preconditioned by L^-1 div(rho grad) L^-1 with L the Laplacian, until the error's energy norm
/// has fallen by `tolerance` or to `floor`. Returns the iterations; throws RunError if they run out.
int solve_by_conjugate_gradients(const Grid& grid, PoissonSolver& poisson, const MaterialField& rho,
                                 const PressureSystem& system, double tolerance, double floor);

} // namespace meniscus::projection
