/// Differences on the staggered grid, without the division by the spacing. Each needs one layer of its input's halo.
#pragma once

#include <meniscus/numerics/materials.hpp>
#include <meniscus/ports.hpp>

namespace meniscus::numerics {

void divergence(const Grid& grid, const VectorField& u, ScalarField& result);

/// u -= scale * grad(x) / rho
void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u);

/// Shows each jump that is not on a wall to `body(axis, face, value)`.
template <class Body>
void for_each_jump(const Grid& grid, const JumpField& jumps, Body body) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const Box inner = grid.inner_faces(axis);
        const bool has_wall = inner != grid.local();
        // A face's place along the axis follows from its index within one period of the next axis.
        const Strides& strides = grid.strides();
        const Index period = axis < 2 ? strides[axis + 1] : std::numeric_limits<Index>::max();
        const Index wall = inner.extent(axis) * strides[axis];
        for (const Jump& jump : jumps[axis]) {
            if (!has_wall || jump.face % period < wall) {
                body(axis, jump.face, jump.value);
            }
        }
    }
}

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

} // namespace meniscus::numerics
