#include <meniscus/numerics/projection.hpp>

#include "core/halo.hpp"
#include "numerics/pressure_operators.hpp"

#include <meniscus/numerics/peak.hpp>

#include <cmath>
#include <numbers>

namespace meniscus::numerics {
namespace {

// The pressure and the jumps live at the middles of steps. The field `pressure` is the last step's.
constexpr Field<ScalarField> older_pressure{"older_pressure"};
constexpr Field<JumpField> last_jump{"last_jump"};
constexpr Field<JumpField> older_jump{"older_jump"};

/// Extrapolation needs two pressures, and they must be converged: in the heavy fluid, FastP* barely damps their error.
constexpr int history_steps = 2;
constexpr double history_tolerance = 1e-9;

/// After a step that was cut short, the pressure's rate of change is too noisy to follow far.
constexpr double longest_extrapolation = 2;

/// Up to this density ratio, viscosity does not make FastP* unstable at any step below the viscous limit.
constexpr double quiet_ratio = 110;

/// An error this small a part of the velocity is round-off.
constexpr double round_off = 1e-15;

constexpr std::size_t jumps_in_cache = 2048;

void wrap_row(double* row, int length) {
    row[-1] = row[length - 1];
    row[length] = row[0];
}

/// u -= grad(psi), and `pressure` = `new_pressure(index)` in the same pass. Notes the peak of u. If rows wrap, it does
/// not need those of psi wrapped, and wraps those that it writes.
template <class NewPressure>
void subtract_gradient(const Grid& grid, ScalarField& potential, VectorField& velocity, ScalarField& pressure,
                       NewPressure new_pressure) {
    std::array<Magnitude, 3> peaks{};
    const bool wrap = rows_wrap(grid);
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int axes = decltype(dimension)::value;
        const std::array u{velocity[0].data(), velocity[1].data(), velocity[2].data()};
        vectorized([=, &grid, &peaks, s = grid.strides(), psi = potential.data(), p = pressure.data()] {
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                if (wrap) {
                    psi[begin + length] = psi[begin];
                }
                std::array<Magnitude, 3> most = peaks;
#pragma GCC ivdep
                for (Index i = begin; i < begin + length; ++i) {
                    for_each_axis<axes>([&](auto a) {
                        u[a][i] -= psi[i + s[a]] - psi[i];
                        most[a] = larger(most[a], magnitude(u[a][i]));
                    });
                    p[i] = new_pressure(i);
                }
                peaks = most;
                if (wrap) {
                    for_each_axis<axes>([&](auto a) { wrap_row(u[a] + begin, length); });
                    wrap_row(p + begin, length);
                }
            });
        });
        for_each_axis<axes>([&](auto a) { rows_wrapped(velocity[a]) = wrap; });
    });
    rows_wrapped(pressure) = wrap;
    velocity.peak = {value_of(peaks[0]), value_of(peaks[1]), value_of(peaks[2])};
}

/// u -= k (1 / rho - 1 / rho_ambient) grad(p^), which is zero away from droplets.
void subtract_droplets_share(const Grid& grid, const MaterialField& rho, double k, double w, const double* p,
                             const double* older, VectorField& velocity) {
    with_dimension(grid.dimension(), [&](auto dimension) {
        const std::array u{velocity[0].data(), velocity[1].data(), velocity[2].data()};
        const auto cell = [=, s = grid.strides(), ambient = rho.background(), excess = rho.excess().data()](Index i) {
            const double here = (1 + w) * p[i] - w * older[i];
            for_each_axis<decltype(dimension)::value>([&](auto a) {
                const double extra = face_mean(excess, i, s[a]);
                const double gradient = (1 + w) * p[i + s[a]] - w * older[i + s[a]] - here;
                u[a][i] += k * extra / (ambient * (ambient + extra)) * gradient;
            });
        };
        vectorized([&grid, &rho, cell] {
            const Box rows = intersection(grid.local(), rho.varying().grown(1, grid.dimension()));
            for_each_row(rows, [&](const Cell& first, int length) {
                const Stretch near = varying_near(rho, first, length);
                const Index row = grid.index(first) - first[0];
#pragma GCC ivdep
                for (Index i = row + near.low; i < row + near.high; ++i) {
                    cell(i);
                }
            });
        });
    });
}

/// The norm of the velocity in which the pressure's error is measured, near enough for a floor under it.
double energy_norm(const Step& step, const Fluids& fluids) {
    const double rho = std::max(fluids.ambient.density, fluids.droplet.density);
    return length(step.peak_velocity()) * std::sqrt(rho * static_cast<double>(step.grid().whole().cells()));
}

} // namespace

void Projection::describe(Description& d) {
    d.role("projection");
    d.reads(fields::density, Reach{1});
    d.reads(fields::jump);
    d.updates(fields::velocity, precedence::projection);
    d.updates(fields::pressure, precedence::projection, Reach{1});
    d.keeps(older_pressure);
    d.keeps(last_jump);
    d.keeps(older_jump);
    d.uses(services::poisson);
}

Projection::Projection(const Setup& setup) : fluids_(setup.fluids()), poisson_(&setup.service(services::poisson)) {
    setup.keep("steps", steps_);
    setup.keep("iterations", iterations_);
    setup.keep("interval", interval_);
    setup.reserve_fields(1 + (density_ratio() > 1 ? static_cast<double>(spare_.size()) : 0));
}

double Projection::density_ratio() const {
    const auto [least, most] = std::minmax(fluids_.ambient.density, fluids_.droplet.density);
    return most / least;
}

ScalarField& Projection::work(const Grid& grid) {
    if (work_.data() == nullptr) {
        work_ = ScalarField(grid.layout());
    }
    return work_;
}

double Projection::extrapolation(const Step& step) const {
    return steps_ < history_steps ? 0
                                  : std::min(0.5 * (step.dt() + step.previous_dt()) / interval_, longest_extrapolation);
}

ScalarField& Projection::solve_for_potential(Step& step) {
    ScalarField& psi = work(step.grid());
    take_divergence(step, psi);
    poisson_->solve(psi);
    // The gradient wraps the rows as it comes to them.
    rows_wrapped(psi) = rows_wrap(step.grid());
    step.grid().exchange(psi, 1);
    return psi;
}

void Projection::start(Step& step) {
    step.balance_outflow();
    ScalarField& pressure = step.write(fields::pressure);
    subtract_gradient(step.grid(), solve_for_potential(step), step.write(fields::velocity), pressure,
                      [p = pressure.data()](Index i) { return p[i]; });
}

void Projection::measure(Sample& sample) {
    sample.report_metric("pressure_iterations", iterations_ / std::max(steps_, 1.0));
}

void Projection::finish(Step& step) {
    std::swap(step.write(fields::pressure), step.write(older_pressure));
    std::swap(step.write(last_jump), step.write(older_jump));
    step.write(last_jump) = step.read(fields::jump);
    interval_ = 0.5 * (step.dt() + step.previous_dt());
    ++steps_;
}

// In the ambient fluid the term in p^ is a pure gradient, so it joins the unknown:
//
//     psi = k (p / rho_min + (1 / rho_ambient - 1 / rho_min) p^),   k = dt / h.
//
// What is left of it is zero away from droplets, and the passes over the whole grid are those of a single fluid.
void Projection::project_split(Step& step) {
    if (steps_ < history_steps && density_ratio() > 1) {
        project_exactly(step, history_tolerance);
        spare_ = {};
        return;
    }
    const Grid& grid = step.grid();
    const MaterialField& rho = step.read(fields::density);
    VectorField& u = step.write(fields::velocity);
    const double* p = step.read(fields::pressure).data();
    double* older = step.write(older_pressure).data();
    const double rho_min = std::min(fluids_.ambient.density, fluids_.droplet.density);
    const double k = step.dt() / grid.spacing();
    const double w = extrapolation(step);

    step.balance_outflow();
    const bool uniform = rho.background() == rho_min && rho.varying().empty();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const auto lag = [&, s = grid.strides()[axis]](Index i) { return 1 / face_mean(rho, i, s) - 1 / rho_min; };
        const JumpPass pass(grid, axis, u[axis], uniform ? nullptr : &rho);
        const std::vector<Jump>& now = step.read(fields::jump)[axis];
        // The three lists name nearly the same faces in the same order, so they go through the cache together.
        const int parts = 1 + static_cast<int>(now.size() / jumps_in_cache);
        for (int part = 0; part < parts; ++part) {
            pass.add(now, part, parts, [=](Index) { return k / rho_min; });
            if (!uniform) {
                pass.add(step.read(last_jump)[axis], part, parts, [&](Index i) { return k * (1 + w) * lag(i); });
                pass.add(step.read(older_jump)[axis], part, parts, [&](Index i) { return -k * w * lag(i); });
            }
        }
    }
    if (!uniform) {
        subtract_droplets_share(grid, rho, k, w, p, older, u);
    }

    ScalarField& potential = solve_for_potential(step);
    subtract_gradient(grid, potential, u, step.write(older_pressure),
                      [=, psi = potential.data(), scale = rho_min / k, kept = 1 - rho_min / rho.background()](Index i) {
                          return scale * psi[i] + kept * ((1 + w) * p[i] - w * older[i]);
                      });
    finish(step);
}

// Where an interface passes a cell's centre, the pressure there changes by the whole jump, and p^ misses that. So the
// guess is p^ plus the potential of J - J^. It replaces the older pressure.
void Projection::guess_pressure(Step& step) {
    const Grid& grid = step.grid();
    const double w = extrapolation(step);
    ScalarField& change = work(grid);
    change.fill(0);
    // A jump belongs to the rank of the cell below it, and the cell above may be another's. So each axis's jumps are
    // laid out as a field, whose halo carries them over.
    ScalarField& faces = spare_[0];
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        faces.fill(0);
        for (const auto& [jumps, weight] :
             {std::pair{fields::jump, 1.0}, std::pair{last_jump, -1 - w}, std::pair{older_jump, w}}) {
            JumpPass(grid, axis, faces).add(step.read(jumps)[axis], 0, 1, [scale = weight](Index) { return scale; });
        }
        fill_halo_along(grid, faces, axis);
        for_each_cell(grid, [s = grid.strides()[axis], J = faces.data(), out = change.data()](Index i) {
            out[i] += J[i] - J[i - s];
        });
    }
    poisson_->solve(change);

    ScalarField& guess = step.write(older_pressure);
    for_each_cell(grid, [w, p = step.read(fields::pressure).data(), older = guess.data(), q = change.data()](Index i) {
        older[i] = (1 + w) * p[i] - w * older[i] + q[i];
    });
    grid.exchange(guess, 1);
}

void Projection::project_exactly(Step& step, double tolerance) {
    const Grid& grid = step.grid();
    for (ScalarField& field : spare_) {
        if (field.data() == nullptr) {
            field = ScalarField(grid.layout());
        }
    }
    const MaterialField& rho = step.read(fields::density);
    VectorField& u = step.write(fields::velocity);
    const double k = step.dt() / grid.spacing();
    tolerance = steps_ < history_steps ? std::min(tolerance, history_tolerance) : tolerance;

    step.balance_outflow();
    guess_pressure(step);
    ScalarField& pressure = step.write(older_pressure);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        JumpPass(grid, axis, u[axis], &rho).add(step.read(fields::jump)[axis], 0, 1, [&](Index i) {
            return k / face_mean(rho, i, grid.strides()[axis]);
        });
    }
    subtract_weighted_gradient(grid, rho, k, pressure, u);

    // x is k times what the guess lacks.
    const PressureSystem system{spare_[0], spare_[1], work(grid), spare_[2], spare_[3]};
    take_divergence(step, system.r);
    system.x.fill(0);
    const std::optional<int> solver_iterations = poisson_->solve_variable(rho, system.r, system.x, tolerance);
    iterations_ += solver_iterations ? *solver_iterations
                                     : solve_by_conjugate_gradients(grid, *poisson_, rho, system, tolerance,
                                                                    round_off * energy_norm(step, fluids_));
    grid.exchange(system.x, 1);
    subtract_weighted_gradient(grid, rho, 1, system.x, u);

    // A plain projection takes away the divergence that the tolerance leaves. Conjugate gradients end on its potential.
    subtract_gradient(
        grid, solver_iterations ? solve_for_potential(step) : system.y, u, pressure,
        [p = pressure.data(), x = system.x.data(), scale = 1 / k](Index i) { return p[i] + scale * x[i]; });
    finish(step);
}

// In the heavy fluid p^ rings at the frequency sqrt(rho_min / rho_max) / dt, and must stay well above that of any
// motion.
void Projection::limit_split(const Step& step, TimeStep& time_step) const {
    if (density_ratio() == 1) {
        return;
    }
    const double h = step.grid().spacing();
    const double rho_min = std::min(fluids_.ambient.density, fluids_.droplet.density);
    const double slowing = 1 / std::sqrt(density_ratio());
    if (fluids_.surface_tension > 0) {
        time_step.limit("FastP* capillary",
                        0.9 * std::sqrt(2 * rho_min * h * h * h / (4 * std::numbers::pi * fluids_.surface_tension)));
    }
    // Viscous stress at an interface feeds the ringing at a rate in proportion to mu / (rho_max h^2), and only
    // rho_min / (rho_max dt) damps it. Waves grew from mu dt / (rho_min h^2) = 5 at density ratios from 300 on.
    if (const double mu = std::max(fluids_.ambient.viscosity, fluids_.droplet.viscosity);
        mu > 0 && density_ratio() > quiet_ratio) {
        time_step.limit("FastP* viscous", 2.5 * rho_min * h * h / mu);
    }
    if (const double speed = length(step.peak_velocity()); speed > 0) {
        time_step.limit("FastP* convective", 0.5 * slowing * h / speed);
    }
    if (const double gravity = length(step.problem().gravity); gravity > 0) {
        time_step.limit("FastP* gravity", 0.5 * slowing * std::sqrt(h / gravity));
    }
}

} // namespace meniscus::numerics
