/// With k = dt / h, and differences that are not divided by h:
///
///     u = u* - k (grad p - J) / rho,       div((grad p - J) / rho) = div(u*) / k.
///
/// The unknown is x = k (p - guess), so the tolerance is relative to what the guess lacks.
#include "exact_projection.hpp"

#include "conjugate_gradients.hpp"

#include <cmath>

namespace meniscus::projection {
namespace {

/// The first two pressures must be converged: in the heavy fluid, FastP* barely damps their error.
constexpr double first_tolerance = 1e-9;

/// An error under this is round-off: 1e-15 of the velocity, in the norm of its kinetic energy.
double round_off(const Step& step, const Fluids& fluids) {
    const double rho = std::max(fluids.ambient.density, fluids.droplet.density);
    return 1e-15 * (length(step.peak_velocity()) * std::sqrt(rho * static_cast<double>(step.grid().whole().cells())));
}

} // namespace

ExactProjection::ExactProjection(const Setup& setup) : fluids_(setup.fluids()), history_(setup), potential_(setup) {
    setup.keep("iterations", iterations_);
    setup.reserve_fields(density_ratio(fluids_) > 1 ? static_cast<double>(work_.size()) : 0);
}

void ExactProjection::start(Step& step) {
    step.balance_outflow();
    ScalarField& pressure = step.write(fields::pressure);
    numerics::subtract_gradient(step.grid(), potential_.of_velocity(step), step.write(fields::velocity), pressure,
                                [p = pressure.data()](Index i) { return p[i]; });
}

void ExactProjection::project(Step& step, double tolerance) {
    const Grid& grid = step.grid();
    for (ScalarField& field : work_) {
        if (field.data() == nullptr) {
            field = ScalarField(grid.layout());
        }
    }
    const MaterialField& rho = step.read(fields::density);
    VectorField& u = step.write(fields::velocity);
    const double k = step.dt() / grid.spacing();
    tolerance = history_.complete() ? tolerance : std::min(tolerance, first_tolerance);

    // u -= k (grad(guess) - J) / rho
    step.balance_outflow();
    guess_pressure(step);
    ScalarField& pressure = step.write(older_pressure);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        numerics::add_jumps(grid, rho, axis, {{.jumps = step.read(fields::jump), .over_density = k}}, u[axis]);
    }
    numerics::subtract_weighted_gradient(grid, rho, k, pressure, u);

    // div(grad(x) / rho) = div(u), and u -= grad(x) / rho
    const PressureSystem system{work_[0], work_[1], potential_.field(), work_[2], work_[3]};
    numerics::take_divergence(step, system.r);
    system.x.fill(0);
    PoissonSolver& poisson = potential_.solver();
    const std::optional<int> by_solver = poisson.solve_variable(rho, system.r, system.x, tolerance);
    iterations_ += by_solver
                       ? *by_solver
                       : solve_by_conjugate_gradients(grid, poisson, rho, system, tolerance, round_off(step, fluids_));
    grid.exchange(system.x, 1);
    numerics::subtract_weighted_gradient(grid, rho, 1, system.x, u);

    // A plain projection takes away the divergence that the tolerance leaves. Conjugate gradients end on its potential.
    numerics::subtract_gradient(
        grid, by_solver ? potential_.of_velocity(step) : system.y, u, pressure,
        [p = pressure.data(), x = system.x.data(), scale = 1 / k](Index i) { return p[i] + scale * x[i]; });
    history_.rotate(step);
}

// Where an interface passes a cell's centre, the pressure there changes by the whole jump, and p^ misses that. So
//
//     guess = p^ + q,       div(grad q) = div(J - J^).
//
// It replaces the older pressure.
void ExactProjection::guess_pressure(Step& step) {
    const Grid& grid = step.grid();
    const double w = history_.weight(step);
    ScalarField& change = potential_.field();
    change.fill(0);
    // A jump belongs to the rank of the cell below it, and the cell above may be another's. So each axis's jumps are
    // laid out as a field, whose halo exchange takes them there.
    ScalarField& faces = work_[0];
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        faces.fill(0);
        numerics::add_jumps(grid, step.read(fields::density), axis,
                            {{step.read(fields::jump), 1}, {step.read(last_jump), -1 - w}, {step.read(older_jump), w}},
                            faces);
        grid.exchange_along(faces, axis);
        for_each_cell(grid, [s = grid.strides()[axis], J = faces.data(), out = change.data()](Index i) {
            out[i] += J[i] - J[i - s];
        });
    }
    potential_.solver().solve(change);

    ScalarField& guess = step.write(older_pressure);
    for_each_cell(grid, [w, p = step.read(fields::pressure).data(), older = guess.data(), q = change.data()](Index i) {
        older[i] = (1 + w) * p[i] - w * older[i] + q[i];
    });
    grid.exchange(guess, 1);
}

void ExactProjection::measure(Sample& sample) const {
    sample.report_metric("pressure_iterations", iterations_ / std::max(history_.steps(), 1.0));
}

} // namespace meniscus::projection
