#include "sweep.hpp"

#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus::momentum {
namespace {

constexpr Field<VectorField> older_velocity{"older_velocity"};

/// The second-order Adams-Bashforth step in its one-leg form: the rates are taken once, at the velocity extrapolated to
/// the middle of the step. That is where the level sets, and so the materials, are.
class AdamsBashforth final : public Stage {
public:
    static void describe(Description& d) {
        d.role("momentum")
            .summary("Convection, viscosity, gravity and the driving force, explicit and of second order.");
        d.choice("convection", {"central", "weno5"},
                 "central conserves energy; weno5 damps what the grid cannot resolve.");
        d.reads(fields::density, Reach{1});
        d.reads(fields::viscosity, Reach{1});
        d.reads_previous(fields::driving_force);
        d.updates(fields::velocity, precedence::momentum, Reach{1})
            .widened_by("convection", "weno5", Reach{weno_reach});
        d.keeps(older_velocity);
    }

    explicit AdamsBashforth(const Setup& setup)
        : fluids_(setup.fluids()), weno_(setup.parameter<std::string>("convection") == "weno5") {
        setup.keep("last_dt", last_dt_);
    }

    void limit(const Step& step, TimeStep& time_step) override {
        const double h = step.grid().spacing();
        const double viscous =
            numerics::viscous_limit(step.grid(), std::max(fluids_.ambient.viscosity / fluids_.ambient.density,
                                                          fluids_.droplet.viscosity / fluids_.droplet.density));
        time_step.limit("viscous", viscous);

        const Vector u = step.peak_velocity();
        if (const double speed = length(u); speed > 0) {
            // Upwinding damps the shortest waves at a rate near |u| / h along each axis, on top of viscosity.
            time_step.limit("convective",
                            weno_ ? 1 / ((u[0] + u[1] + u[2]) / (0.3 * h) + 1 / viscous) : 0.3 * h / speed);
        }
        const double acceleration =
            length(step.problem().gravity) +
            length(step.read(fields::driving_force)) / std::min(fluids_.ambient.density, fluids_.droplet.density);
        if (acceleration > 0) {
            time_step.limit("acceleration", 0.5 * std::sqrt(h / acceleration));
        }
    }

    void advance(Step& step) override {
        const Grid& grid = step.grid();
        VectorField& velocity = step.write(fields::velocity);
        VectorField& older = step.write(older_velocity);
        // The first step is Euler's. After one that was cut short, the rate of change is too noisy to follow far.
        const double w = last_dt_ > 0 ? std::min(0.5 * step.dt() / last_dt_, 1.0) : 0;
        // Where all is at rest, any speed far too small to move anything will do.
        const double speed = std::max(length(step.peak_velocity()), 1e-12 * grid.spacing() / step.dt());
        const Update update{.velocity = velocity,
                            .older = older,
                            .density = step.read(fields::density),
                            .viscosity = step.read(fields::viscosity),
                            .dt = step.dt(),
                            .w = w,
                            .force = force(step),
                            .gravity = step.problem().gravity,
                            .weno_speed = weno_ ? std::optional(speed) : std::nullopt};
        const std::optional<Vector> peak = with_dimension(
            grid.dimension(), [&](auto dimension) { return Sweep<dimension>(grid, update, memory_).run(); });
        std::swap(velocity, older);
        velocity.peak = peak;
        last_dt_ = step.dt();
    }

private:
    /// The driving force, and what holds up the mean density along periodic axes.
    static Vector force(const Step& step) {
        const Problem& problem = step.problem();
        Vector total = step.read(fields::driving_force);
        std::optional<double> mean_density;
        for (int axis = 0; axis < problem.dimension; ++axis) {
            if (problem.buoyancy_only && problem.periodic(axis) && problem.gravity[axis] != 0) {
                if (!mean_density) {
                    mean_density =
                        numerics::mean_of(step.grid(), step.read(fields::density), [](double rho) { return rho; });
                }
                total[axis] -= *mean_density * problem.gravity[axis];
            }
        }
        return total;
    }

    Fluids fluids_;
    bool weno_;
    double last_dt_ = 0;
    Memory memory_;
};

} // namespace
} // namespace meniscus::momentum

MENISCUS_PLUGIN("old-adams-bashforth", meniscus::momentum::AdamsBashforth)
