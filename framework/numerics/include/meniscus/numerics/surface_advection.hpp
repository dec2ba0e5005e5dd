/// Moving a band field with its droplet's surface.
#pragma once

#include <meniscus/numerics/shell.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// Solves dc/dt + u . grad(c) = 0 on each surface, and keeps c constant along the normals. It is one semi-Lagrangian
/// step, whose departure point is drawn towards the surface, as in the closest-point method (Ruuth and Merriman,
/// J. Comput. Phys. 227, 2008):
///
///     c(x) <- c(x - u dt + (u . grad) u dt^2 / 2 - alpha d n).
///
/// d is the distance and n the normal. Near the surface alpha is the CFL number, so the error of the cubic interpolant
/// does not grow with the number of steps. Beyond three cells it is 1.
class SurfaceAdvection {
public:
    /// A patch after a step.
    struct Moved {
        Shell shell;
        /// By the slots of `shell.near()`: div_s(u) dt, the logarithm of the growth of the surface's area.
        double* stretch = nullptr;
        loops::Slots memory;
    };

    /// Declares the ports for the level sets and the velocity. The stage declares its own field's, with no reach.
    static void describe(Description& d);

    /// Widens a band that is too narrow.
    explicit SurfaceAdvection(const Setup& setup);

    /// Call it in `advance` and in `align`, on all ranks.
    void advect(const Step& step, BandField& field);

    /// The same for one batch, for a stage that does more to it. The CFL number of `dt` must be at most 1. `mixing` is
    /// added to alpha. The result has an entry for each patch, and lasts until the next call.
    std::span<const Moved> advect(const Step& step, BandField& field, const Batch& batch, double dt, double mixing);

private:
    std::vector<Moved> moved_;
    loops::Slots next_;
};

} // namespace meniscus::numerics
