/// How a stage puts a stiff force into the implicit solve for the velocity, so that the force does not limit the step.
#pragma once

#include <meniscus/ports.hpp>

namespace meniscus {

/// A force per unit volume L v that is linear in the velocity v at the middle of the step. It needs no matrix:
///
///     rho (u - u*) / dt = div(2 mu D(v)) - grad p + L v + the other forces,       div v = 0.
///
/// A stage derives from this too, and calls `d.contributes(services::stokes_term)`. Its `advance` then comes before the
/// solve, and readies L. The preconditioner does not know L, so a stiffer one takes more iterations.
class StokesTerm {
public:
    virtual ~StokesTerm() = default;

    /// force += scale L v, on `Grid::inner_faces` and nowhere else. All ranks call it, once in each iteration. v has
    /// one layer of ghost cells, and is mostly a correction to the velocity, so a force's constant part does not belong
    /// here.
    virtual void add_force(const VectorField& v, double scale, VectorField& force) = 0;
};

namespace services {
inline constexpr Service<StokesTerm> stokes_term{"stokes_term"};
} // namespace services

} // namespace meniscus
