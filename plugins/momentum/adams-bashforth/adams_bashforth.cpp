#include "subgrid_viscosity.hpp"
#include "two_fluid_convection.hpp"

#include <meniscus/numerics/courant.hpp>
#include <meniscus/numerics/mass_flux.hpp>
#include <meniscus/numerics/momentum_sweep.hpp>
#include <meniscus/numerics/weno.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

using namespace numerics;
using adams_bashforth::TwoFluidConvection;

/// The advected velocity by fifth-order WENO, whose smoothness is measured against a typical speed.
struct Weno {
    static constexpr int reach = 3;
    /// Summed over the axes. It is the central scheme's bound, since on smooth waves the two differ little.
    static constexpr double stable_cfl = 0.3;

    double speed;
    double inverse = 1 / speed;

    constexpr double operator()(auto line) const {
        const auto at = [&](int n) { return line(n) * inverse; };
        return speed * weno5(at(-2), at(-1), at(0), at(1), at(2), 1e-6);
    }
};

/// The second-order Adams-Bashforth step in its one-leg form, which takes the rates once, at the middle of the step:
///
///     u* = u + dt (-div(v v) + (div(2 mu D(v)) + f) / rho + g),       v = u + dt / (2 dt_old) (u - u_old).
///
/// `MassFlux` makes it consistent with the transport of mass. Beside an implicit viscosity it takes convection alone.
class AdamsBashforth final : public Stage {
public:
    static void describe(Description& d) {
        d.summary("Convection, viscosity, gravity and the driving force, explicit and of second order.");
        d.yields_viscosity().knows_devices();
        d.choice("convection", {"central", "weno5"},
                 "central conserves energy, but for 'subgrid'; weno5 damps what the grid cannot resolve.");
        d.choice("mass_flux", {"consistent", "ignored", "two-fluid"},
                 "Whether the mass that enters a control volume brings its own momentum. Large density ratios need it. "
                 "two-fluid takes that momentum from an 'extension' stage.");
        d.parameter<double>(
             "subgrid", 0.2,
             "With central convection, eddies a few cells wide are damped at a cell Reynolds number above the "
             "inverse of this; 0 stands for nowhere.")
            .at_least(0)
            .at_most(0.5);
        MomentumSweep::describe(d, Reach{adams_bashforth::SubgridViscosity::reach})
            .widened_by("convection", "weno5", Reach{Weno::reach});
        d.refined_by([](Description& more, const ParameterValues& values) {
            if (std::get<std::string>(values.at("mass_flux")) == "two-fluid") {
                TwoFluidConvection::describe(more);
            }
        });
    }

    explicit AdamsBashforth(const Setup& setup)
        : sweep_(setup), weno_(setup.parameter<std::string>("convection") == "weno5"),
          consistent_(setup.parameter<std::string>("mass_flux") == "consistent"),
          subgrid_(setup.parameter<double>("subgrid")) {
        if (setup.parameter<std::string>("mass_flux") == "two-fluid") {
            two_fluid_.emplace();
        }
    }

    void start(Step& step) override {
        if (two_fluid_) {
            TwoFluidConvection::start(step);
        }
    }

    void limit(const Step& step, TimeStep& time_step) override {
        time_step.limit("viscous", ViscousStress::limit(step), std::numeric_limits<double>::infinity());
        if (weno_) {
            time_step.limit("convective", upwind_limit(step, Weno::stable_cfl),
                            Weno::stable_cfl / cells_per_time(step));
        } else {
            time_step.limit("convective", CentralConvection::limit(step));
        }
        time_step.limit("acceleration", BodyForces::limit(step), BodyForces::damped_limit(step));
    }

    void advance(Step& step) override {
        const auto advance_with = [&, all = !step.implicit_viscosity()](auto convection, auto... damping) {
            if (two_fluid_) {
                two_fluid_->prepare(step, sweep_.midstep(step), convection);
            }
            sweep_.advance(step, convection, damping..., ViscousStress(step, all), MassFlux(step, consistent_),
                           BodyForces(step, all));
            if (two_fluid_) {
                two_fluid_->apply(step.write(fields::velocity));
            }
        };
        if (weno_) {
            // Where all is at rest, any speed far too small to move anything will do.
            const Weno weno{std::max(length(step.peak_velocity()), 1e-12 * step.grid().spacing() / step.dt())};
            advance_with(UpwindConvection(step, weno));
        } else if (const adams_bashforth::SubgridViscosity subgrid(step, subgrid_); subgrid.may_act(step)) {
            advance_with(CentralConvection(step), subgrid);
        } else {
            advance_with(CentralConvection(step));
        }
    }

private:
    MomentumSweep sweep_;
    bool weno_;
    bool consistent_;
    double subgrid_;
    std::optional<TwoFluidConvection> two_fluid_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("adams-bashforth", meniscus::AdamsBashforth)
