#include "../walled_steps.hpp"
#include "stokes_solver.hpp"

#include <meniscus/numerics/held_mean.hpp>
#include <meniscus/numerics/momentum_terms.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus::stokes {
namespace {

// The last two solutions, at the middles of their steps. Their ghost cells hold the boundary conditions.
constexpr Field<VectorField> last_velocity{"last_midstep_velocity"};
constexpr Field<VectorField> older_velocity{"older_midstep_velocity"};
constexpr Field<ScalarField> last_pressure{"last_dynamic_pressure"};
constexpr Field<ScalarField> older_pressure{"older_dynamic_pressure"};

/// The first two steps have no guess to speak of.
constexpr double first_tolerance = 1e-3;
/// Beside walls the two Poisson solves are iterative. These are the shares that they leave of the change in the jumps'
/// pressure, and of the divergence, over `tolerance`.
constexpr double jumps_tolerance = 0.05;
constexpr double divergence_tolerance = 0.005;

/// out = a x + b y
void add(const Grid& grid, const Box& box, double a, const ScalarField& x, double b, const ScalarField& y,
         ScalarField& out) {
    for_each_cell(grid.layout(), box,
                  [=, x = x.data(), y = y.data(), out = out.data()](Index i) { out[i] = a * x[i] + b * y[i]; });
}

/// The same on the faces across an axis that are unknowns.
void add_on_faces(const StressLevel& level, int c, double a, const ScalarField& x, double b, const ScalarField& y,
                  ScalarField& out) {
    if (!level.walls) {
        return add(level.grid, level.grid.inner_faces(c), a, x, b, y, out);
    }
    level.rows.for_each([=, open = level.walls->is_open[c].data(), x = x.data(), y = y.data(),
                         out = out.data()](Index i) { out[i] = open[i] > 0 ? a * x[i] + b * y[i] : out[i]; });
}

/// Takes the viscous stress, the body forces, the jumps and the pressure together, at the middle of the step, where the
/// level sets are. The stages before it have made u* of the last velocity, by convection and their own forces.
///
///     rho (u - u*) / dt = div(2 mu D(v)) - (grad p - J) + f + rho g,       div v = 0,
///     u = v + w (v - v_older),       w = (dt / 2) / (t - t_older).
///
/// v is the velocity at the middle of this step, and v_older that of two steps ago, so u is of second order at the end.
/// Without viscosity this is the explicit method. Without inertia, v belongs to the level sets' own time, and they
/// advance by 5/4 v - 1/4 v_older. That Adams formula is stable as far along the real axis as Euler's, and twice as far
/// as Adams-Bashforth's (Repnikov, Faleichik and Moysa, J. Belarusian State Univ. Math. Inform., 2021).
class ImplicitViscosity final : public Stage {
public:
    static void describe(Description& d) {
        d.role("projection").passive().solves_viscosity().knows_devices();
        d.summary("Solves for the velocity and the pressure together, with implicit viscosity and all jumps.");
        d.parameter("tolerance", 0.2,
                    "The error that a step leaves, as a share of that of its extrapolated guess, or of 3% of the flow "
                    "if that is less. It is tighter where inertia dominates, and for bubbles.")
            .at_least(1e-9)
            .at_most(0.25);
        d.parameter("most_iterations", 1000, "A step that takes more fails.").at_least(1);
        // The multigrid needs the grid to have two layers of ghost cells.
        d.reads(fields::density, Reach{2});
        d.reads(fields::viscosity, Reach{1}).with_edges();
        d.reads(fields::jump);
        d.reads_previous(fields::driving_force);
        d.updates(fields::velocity, precedence::projection, Reach{1});
        d.updates(fields::pressure, precedence::projection, Reach{1});
        for (const auto& velocity : {last_velocity, older_velocity}) {
            d.keeps(velocity);
        }
        for (const auto& pressure : {last_pressure, older_pressure}) {
            d.keeps(pressure);
        }
        d.uses(services::poisson);
        d.gathers(services::held_mean);
    }

    explicit ImplicitViscosity(const Setup& setup)
        : fluids_(setup.fluids()),
          poisson_(setup.service(services::poisson)), settings_{setup.parameter<double>("tolerance"),
                                                                setup.parameter<int>("most_iterations")},
          constraints_(setup.gathered(services::held_mean)) {
        setup.keep("steps", steps_);
        setup.keep("interval", interval_);
        setup.keep("cycles", cycles_);
        setup.reserve_fields(StokesSolver::fields(setup) + setup.grid().dimension());

        const std::vector<Setup::Change> changes = setup.changes_of(fields::velocity);
        const auto own = std::ranges::find(changes, precedence::projection, &Setup::Change::precedence);
        if (changes.end() - own - 1 > std::ssize(constraints_)) {
            setup.warn(
                "the stage '" + changes.back().stage +
                "' changes the velocity after the viscous solve, which will undo most of that change in creeping "
                "flow. Give it precedence::forces, or have it hold a mean as flow-rate does.");
        }
    }

    /// Makes the initial velocity divergence-free, with the least kinetic energy in the change.
    void start(Step& step) override {
        const Grid& grid = step.grid();
        steps_ = interval_ = cycles_ = 0;
        if (numerics::is_obstructed(grid)) {
            numerics::WalledPoisson poisson(grid);
            projection::start_beside_walls(step, poisson);
            return;
        }
        step.balance_outflow();
        ScalarField scratch(grid.layout());
        if (projection::density_ratio(fluids_) > 1) {
            numerics::Multigrid multigrid(grid);
            ScalarField x(grid.layout());
            multigrid.set_density(step.read(fields::density));
            numerics::take_divergence(step, scratch);
            multigrid.solve(scratch, x, 1e-9);
            grid.exchange(x, 1);
            numerics::subtract_weighted_gradient(grid, step.read(fields::density), 1, x, step.write(fields::velocity));
        }
        ScalarField& pressure = step.write(fields::pressure);
        numerics::subtract_gradient(grid, potential_of_velocity(step, scratch), step.write(fields::velocity), pressure,
                                    [p = pressure.data()](Index i) { return p[i]; });
    }

    void advance(Step& step) override {
        const Grid& grid = step.grid();
        Work& work = work_ ? *work_ : work_.emplace(grid, fluids_, poisson_);
        const double since_last = 0.5 * (step.dt() + step.previous_dt());
        const double w = steps_ > 0 ? 0.5 * step.dt() / (since_last + interval_) : 0;
        const double h = grid.spacing();

        step.balance_outflow();
        work.solver.set_materials(step.read(fields::density), step.read(fields::viscosity),
                                  (1 + w) * h * h / step.dt());
        const double pressure_scale = take_jumps(step, work);
        add_forces(step, w, work);
        // After a step that was cut short, the rate of change is too noisy to follow far.
        Solution x = guess(step, w, steps_ > 1 ? std::min(since_last / interval_, 2.0) : 0, work);

        StokesSolver::Settings settings = settings_;
        settings.tolerance = tolerance(step);
        cycles_ += work.solver.solve(work.forces, held_means(step), pressure_scale, settings, x);

        finish(step, w, x, work);
        remember(step, w);
        interval_ = steps_ > 0 ? since_last : 0;
        ++steps_;
    }

    void measure(Sample& sample) override {
        sample.report_metric("viscous_iterations", cycles_ / std::max(steps_, 1.0));
    }

private:
    /// The equation is multiplied by h^2, so the solver's pressure is h p. To save memory, fields that the step is
    /// about to replace hold its unknowns: v is in `velocity`, the pressure of the jumps in `pressure`, and the rest of
    /// the pressure in `older_pressure`.
    struct Work {
        Work(const Grid& grid, const Fluids& fluids, PoissonSolver& poisson)
            : solver(grid, fluids, poisson), forces(grid.layout()) {
            if (solver.walled() != nullptr) {
                spare = {ScalarField(grid.layout()), ScalarField(grid.layout())};
            }
        }

        StokesSolver solver;
        VectorField forces;
        /// Beside walls.
        std::array<ScalarField, 2> spare;
    };

    /// Viscosity forgets a step's error and inertia keeps it, so it tightens tenfold as inertia takes over in a cell.
    /// It also tightens for a bubble, whose velocity counts in the energy norm by the root of its viscosity.
    [[nodiscard]] double tolerance(const Step& step) const {
        const double h = step.grid().spacing();
        const double inertia = (fluids_.ambient.density + fluids_.droplet.density) * h * h / step.dt();
        const double viscosity = fluids_.ambient.viscosity + fluids_.droplet.viscosity;
        const double seen =
            std::clamp(10 * std::sqrt(fluids_.droplet.viscosity * viscosity), 0.02 * viscosity, viscosity);
        const double usual = settings_.tolerance * (seen + 0.1 * inertia) / (viscosity + inertia);
        return steps_ > 1 ? usual : std::min(usual, first_tolerance);
    }

    /// Solves div(grad(psi)) = div(u), ready for `subtract_gradient`.
    ScalarField& potential_of_velocity(Step& step, ScalarField& psi) const {
        numerics::take_divergence(step, psi);
        poisson_.solve(psi);
        numerics::exchange_potential(step.grid(), psi);
        return psi;
    }

    [[nodiscard]] HeldMeans held_means(const Step& step) const {
        HeldMeans held;
        for (int axis = 0; axis < step.grid().dimension(); ++axis) {
            for (const HeldMean* constraint : constraints_) {
                if (step.grid().periodic(axis) && !held[axis]) {
                    held[axis] = constraint->mean_velocity(axis);
                }
            }
        }
        return held;
    }

    /// Sets the forces to the jumps, and finds the pressure that balances their potential part. That pressure leaps
    /// where an interface passes a cell's centre; the rest is smooth in time, and can be extrapolated. Returns the
    /// largest jump.
    double take_jumps(Step& step, Work& work) const {
        const Grid& grid = step.grid();
        const JumpField& jumps = step.read(fields::jump);
        double largest = 0;
        for (int c = 0; c < grid.dimension(); ++c) {
            work.solver.finest().rows.for_each([f = work.forces[c].data()](Index i) { f[i] = 0; });
            numerics::add_jumps(grid, step.read(fields::density), c, {{jumps, grid.spacing()}}, work.forces[c]);
            grid.exchange_along(work.forces[c], c);
            for (const Jump& jump : jumps[c]) {
                largest = std::max(largest, std::abs(jump.value));
            }
        }
        largest = grid.ranks().max(largest);
        if (work.solver.walled() != nullptr) {
            follow_jumps(step, largest > 0, work);
            return grid.spacing() * largest;
        }
        ScalarField& potential = step.write(fields::pressure);
        for (int c = 0; c < grid.dimension(); ++c) {
            for_each_cell(grid, [kept = c > 0 ? 1.0 : 0.0, s = grid.strides()[c], J = work.forces[c].data(),
                                 q = potential.data()](Index i) { q[i] = kept * q[i] + J[i] - J[i - s]; });
        }
        poisson_.solve(potential);
        grid.exchange(potential, 1);
        return grid.spacing() * largest;
    }

    /// Beside walls that pressure solves div(K (grad q - J)) = 0, from the last step's.
    void follow_jumps(Step& step, bool has_jumps, Work& work) const {
        const Grid& grid = step.grid();
        numerics::WalledPoisson& poisson = *work.solver.walled();
        auto& [right, change] = work.spare;
        ScalarField& potential = step.write(fields::pressure);
        double* const q = potential.data();
        poisson.rows().for_each(
            [q, h = grid.spacing(), share = has_jumps ? 1.0 : 0.0, free = poisson.is_free().data(),
             rest = step.read(last_pressure).data()](Index i) { q[i] = share * free[i] * (h * q[i] - rest[i]); });
        poisson.exchange(potential);
        if (!has_jumps) {
            return;
        }
        for (int c = 0; c < grid.dimension(); ++c) {
            poisson.rows().for_each([q, kept = c > 0 ? 1.0 : 0.0, s = grid.strides()[c],
                                     K = poisson.mobility()[c].data(), J = work.forces[c].data(),
                                     b = right.data()](Index i) {
                b[i] = kept * b[i] + K[i] * (q[i + s] - q[i] - J[i]) - K[i - s] * (q[i] - q[i - s] - J[i - s]);
            });
        }
        poisson.solve(right, change, jumps_tolerance * tolerance(step));
        poisson.rows().for_each([q, x = change.data()](Index i) { q[i] += x[i]; });
        poisson.exchange(potential);
    }

    /// Adds h^2 (rho (u* + w v_older) / dt + f + rho g), less the gradient of the jumps' pressure.
    static void add_forces(const Step& step, double w, Work& work) {
        const Grid& grid = step.grid();
        const StressLevel& level = work.solver.finest();
        const MaterialField& rho = step.read(fields::density);
        const numerics::BodyForces body(step);
        const double scale = grid.spacing() * grid.spacing() / step.dt();
        for (int c = 0; c < grid.dimension(); ++c) {
            const Index s = grid.strides()[c];
            const auto force = [=, background = rho.background(), excess = rho.excess().data(),
                                u = step.read(fields::velocity)[c].data(),
                                older = step.read(older_velocity)[c].data()](Index i) {
                const double density = background + face_mean(excess, i, s);
                return scale * (density * (u[i] + w * older[i]) + body.impulse(c, density));
            };
            double* const f = work.forces[c].data();
            level.rows.for_each(
                [=, q = step.read(fields::pressure).data()](Index i) { f[i] += force(i) - (q[i + s] - q[i]); });
            if (!level.walls) {
                continue;
            }
            for (const numerics::WalledPoisson::Held& held : work.solver.walled()->held()) {
                f[held.face] +=
                    held.opening->side / 2 == c ? (numerics::WalledPoisson::held_length - 1) * force(held.face) : 0;
            }
            for (const Device::WallFace& face : grid.device()->wall_faces[c]) {
                f[face.face] += level.walls->drag[c][face.face] * midstep_velocity(step, c, face);
            }
        }
    }

    [[nodiscard]] static double midstep_velocity(const Step& step, int c, const Device::WallFace& face) {
        const Grid& grid = step.grid();
        const Expression& formula = grid.device()->solids[face.solid].velocity[c];
        return formula.depends_on_time()
                   ? formula(grid.face(grid.layout().cell(face.face), c), step.time() + 0.5 * step.dt())
                   : face.velocity;
    }

    /// Sets v to the one that goes with the velocity, whose ghost cells have the boundary conditions of the step's end.
    static void take_midstep(Step& step, double w, VectorField& v) {
        const Grid& grid = step.grid();
        step.refresh(fields::velocity, Reach{1});
        for (int c = 0; c < grid.dimension(); ++c) {
            add(grid, grid.local().grown(1, grid.dimension()), 1 / (1 + w), step.read(fields::velocity)[c], w / (1 + w),
                step.read(older_velocity)[c], v[c]);
        }
    }

    /// Extrapolates the last two solutions by the share `ahead` of their difference.
    Solution guess(Step& step, double w, double ahead, Work& work) const {
        const Grid& grid = step.grid();
        Solution x{step.write(fields::velocity), step.write(older_pressure)};
        for (int c = 0; c < grid.dimension() && steps_ > 0; ++c) {
            add_on_faces(work.solver.finest(), c, (1 + w) * (1 + ahead), step.read(last_velocity)[c],
                         -(1 + w) * ahead - w, step.read(older_velocity)[c], step.write(fields::velocity)[c]);
        }
        take_midstep(step, w, x.velocity);
        work.solver.finest().rows.for_each([ahead, last = step.read(last_pressure).data(), q = x.pressure.data()](
                                               Index i) { q[i] = (1 + ahead) * last[i] - ahead * q[i]; });
        if (const numerics::WalledPoisson* const poisson = work.solver.walled()) {
            poisson->hold(step.problem(), step.time() + 0.5 * step.dt(), grid.spacing(), x.pressure);
        }
        grid.exchange(x.pressure, 1);
        return x;
    }

    /// Extrapolates to the end of the step. A plain projection takes away the divergence that the tolerance leaves.
    void finish(Step& step, double w, const Solution& x, Work& work) const {
        const Grid& grid = step.grid();
        const double h = grid.spacing();
        VectorField& u = step.write(fields::velocity);
        for (int c = 0; c < grid.dimension(); ++c) {
            add(grid, grid.local().grown(1, grid.dimension()), 1 + w, u[c], -w, step.read(older_velocity)[c], u[c]);
            for (HeldMean* constraint : constraints_) {
                if (grid.periodic(c) && constraint->mean_velocity(c)) {
                    constraint->on_holding_force(c, x.force[c] / (h * h));
                }
            }
        }
        double* const q = x.pressure.data();
        if (numerics::WalledPoisson* const poisson = work.solver.walled()) {
            step.refresh(fields::velocity, Reach{0});
            poisson->project(u, work.spare[0], divergence_tolerance * settings_.tolerance);
            ScalarField& pressure = step.write(fields::pressure);
            poisson->remove_means(x.pressure);
            poisson->rows().for_each([=, p = pressure.data()](Index i) { p[i] = (q[i] + p[i]) * (1 / h); });
            projection::finish_pressure(step, *poisson, pressure);
            return;
        }
        const double mean = grid.ranks().sum(sum_over(grid.layout(), grid.local(), [q](Index i) { return q[i]; })) /
                            static_cast<double>(grid.whole().cells());
        numerics::subtract_gradient(grid, potential_of_velocity(step, work.solver.scratch()), u,
                                    step.write(fields::pressure),
                                    [=, jumps = step.read(fields::pressure).data()](Index i) {
                                        q[i] -= mean;
                                        return (q[i] + jumps[i]) * (1 / h);
                                    });
    }

    /// The first solution stands for both of the history.
    void remember(Step& step, double w) const {
        take_midstep(step, w, step.write(older_velocity));
        std::swap(step.write(older_velocity), step.write(last_velocity));
        std::swap(step.write(older_pressure), step.write(last_pressure));
        if (steps_ == 0) {
            take_midstep(step, 0, step.write(older_velocity));
        }
    }

    Fluids fluids_;
    PoissonSolver& poisson_;
    StokesSolver::Settings settings_;
    std::vector<HeldMean*> constraints_;
    std::optional<Work> work_;
    double steps_ = 0;
    /// The time between the two stored solutions.
    double interval_ = 0;
    double cycles_ = 0;
};

} // namespace
} // namespace meniscus::stokes

MENISCUS_PLUGIN("implicit-viscosity", meniscus::stokes::ImplicitViscosity)
