/// The terms of the momentum equation on one face, as parts for `MomentumSweep`:
///
///     du/dt = -div(u u) + div(2 mu D(u)) / rho + f / rho + g.
///
/// A term is called as `term(c, u, fluid)`, and gives dt times component c of its acceleration. `u(a, offset)` is
/// component a of the velocity on the upper face of the cell at an offset from the face's own, as far as the term's
/// `reach`. `fluid` is a UniformFluid away from droplets, and a VaryingFluid near them. Terms are inlined into a
/// vectorized loop, so they have no branch but `?:`. Those that are `constexpr` compile for a GPU too.
///
/// control_volume.hpp has the offsets. Differences are not divided by the spacing.
///
/// A term in conservative form may have `flux(c, a, u)` instead: dt / h times the flux of component c through that
/// upper face. It is then evaluated once for both control volumes, which pays for all but the cheapest schemes.
/// A stiff term may have `relax(c, u, fluid, predicted)`, which changes the value that the terms before it give.
#pragma once

#include <meniscus/discrete/stress.hpp>
#include <meniscus/numerics/detail/select.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

using discrete::e;
using discrete::here;
using discrete::net_outflow;
using discrete::Offset;

/// The materials where all is ambient fluid.
template <int Dimension>
struct UniformFluid {
    static constexpr int dimension = Dimension;
    double inverse_density;
    double viscosity;
};

/// The materials around a face near a droplet.
template <int Dimension>
struct VaryingFluid {
    static constexpr int dimension = Dimension;
    double density;
    double inverse_density;
    /// The density of the next control volumes, by axis.
    Vector upper_density;
    Vector lower_density;
    /// The viscosity on the control volume's faces, by axis: at a cell's centre along c, and else on an edge.
    Vector upper_viscosity;
    Vector lower_viscosity;
};

/// -div(u u), with both velocities averaged. It conserves kinetic energy.
class CentralConvection {
public:
    static constexpr int reach = 1;

    explicit CentralConvection(const Step& step) : scale_(-0.25 * step.dt() / step.grid().spacing()) {}

    template <class Velocity, class Fluid>
    constexpr double operator()(int c, const Velocity& u, const Fluid& /*fluid*/) const {
        return scale_ * net_outflow<Fluid::dimension>([&](int a, Offset at) {
                   return (u(a, at) + u(a, at + e(c))) * (u(c, at) + u(c, at + e(a)));
               });
    }

    /// Adams-Bashforth amplifies a central scheme's fastest wave by CFL^4 / 4 a step. At a CFL number of 0.3 that is
    /// 0.2%, which the least viscosity outweighs.
    [[nodiscard]] static double limit(const Step& step);

private:
    double scale_;
};

/// -div(u u), with the advected velocity reconstructed from upwind. A scheme has a `reach`, and is called as
/// `scheme(line)` for the value halfway from `line(0)`, which is upwind, to `line(1)`. It may read from
/// `line(1 - reach)` to `line(reach - 1)`, and `line(1)`.
template <class Scheme>
class UpwindConvection {
public:
    static constexpr int reach = Scheme::reach;

    explicit UpwindConvection(const Step& step, Scheme scheme = {})
        : scale_(0.5 * step.dt() / step.grid().spacing()), scheme_(scheme) {}

    template <class Velocity>
    [[nodiscard]] constexpr double flux(int c, int a, const Velocity& u) const {
        const double advecting = u(a, here()) + u(a, e(c));
        return scale_ * advecting *
               scheme_([&](int n) { return detail::select(advecting > 0, u(c, e(a) * n), u(c, e(a) * (1 - n))); });
    }

private:
    double scale_;
    Scheme scheme_;
};

/// The longest stable step of upwind convection beside ViscousStress. Both damp the shortest waves, the first at a rate
/// near |u| / h along each axis, so their rates add up.
[[nodiscard]] double upwind_limit(const Step& step, double cfl);

/// div(tau) / rho, of discrete/stress.hpp. The drag of solids is stiff, so the projection takes it.
class ViscousStress {
public:
    static constexpr int reach = 1;

    /// Unless it is `on`, it adds nothing.
    explicit ViscousStress(const Step& step, bool on = true)
        : scale_(on ? step.dt() / (step.grid().spacing() * step.grid().spacing()) : 0) {}

    template <class Velocity, int Dimension>
    constexpr double operator()(int c, const Velocity& u, const UniformFluid<Dimension>& fluid) const {
        return scale_ * fluid.viscosity * fluid.inverse_density * discrete::vector_laplacian<Dimension>(u, c);
    }

    template <class Velocity, int Dimension>
    constexpr double operator()(int c, const Velocity& u, const VaryingFluid<Dimension>& fluid) const {
        const auto mu = [&](int /*c*/, int a, Offset at) {
            return at.cells[a] < 0 ? fluid.lower_viscosity[a] : fluid.upper_viscosity[a];
        };
        return scale_ * discrete::viscous_force<Dimension>(u, mu, c) * fluid.inverse_density;
    }

    /// `viscous_limit`, for the greatest kinematic viscosity.
    [[nodiscard]] static double limit(const Step& step);

private:
    double scale_;
};

/// The force per unit volume that is the same everywhere: `fields::driving_force`, and with `buoyancy_only` what holds
/// up the mean density's weight along periodic axes. All ranks call it.
[[nodiscard]] Vector uniform_force(const Step& step);

/// f / rho + g, where f is the `uniform_force`. All ranks construct it.
class BodyForces {
public:
    static constexpr int reach = 0;

    /// Unless it is `on`, it adds nothing.
    explicit BodyForces(const Step& step, bool on = true);

    template <class Velocity, class Fluid>
    constexpr double operator()(int c, const Velocity& /*u*/, const Fluid& fluid) const {
        return force_[c] * fluid.inverse_density + gravity_[c];
    }

    /// dt times the force per unit volume, where the density is `rho`.
    [[nodiscard]] double impulse(int c, double rho) const { return force_[c] + rho * gravity_[c]; }

    /// A run from rest has no CFL limit, so the step is half of sqrt(h / acceleration): an eighth of a cell's fall.
    [[nodiscard]] static double limit(const Step& step);
    /// Beside an implicit viscosity: the step that resolves the fastest wave of buoyancy that viscosity leaves.
    [[nodiscard]] static double damped_limit(const Step& step);

private:
    /// Both times dt.
    Vector force_{};
    Vector gravity_{};
};

} // namespace meniscus::numerics
