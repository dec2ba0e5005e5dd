/// The momentum stage has taken the viscous stress with the solids' velocity on the closed faces. The rest of the
/// walls' drag is stiff, so it is implicit, and the pressure must see it too. With k = dt / h and c = drag mu dt / (rho
/// h^2):
///
///     (1 + c) u = u* + c u_solid - k (grad p - J) / rho,       div u = 0.
#include "walled_projection.hpp"

namespace meniscus::projection {

void WalledProjection::add_wall_drag(Step& step) {
    const Grid& grid = step.grid();
    if (!step.has(fields::viscosity)) {
        return;
    }
    const MaterialField& mu = step.read(fields::viscosity);
    const double scale = step.dt() / (grid.spacing() * grid.spacing());
    for (int c = 0; c < grid.dimension(); ++c) {
        ScalarField& u = step.write(fields::velocity)[c];
        ScalarField& mobility = poisson_.mobility()[c];
        for (const Device::WallFace& face : grid.device()->wall_faces[c]) {
            const double viscosity = numerics::wall_viscosity(
                grid, face, [&](int a, Index i) { return numerics::link_viscosity(mu, c, a, i); });
            const double drag = scale * face.drag * viscosity * mobility[face.face];
            u[face.face] = (u[face.face] + drag * face.velocity) / (1 + drag);
            mobility[face.face] /= 1 + drag;
        }
    }
}

int WalledProjection::project(Step& step, double weight, double tolerance) {
    const Grid& grid = step.grid();
    const MaterialField& rho = step.read(fields::density);
    const numerics::FluidRows& rows = poisson_.rows();
    VectorField& u = step.write(fields::velocity);
    const double k = step.dt() / grid.spacing();

    step.balance_outflow();
    set_inverse_density(grid, rho, poisson_);
    add_wall_drag(step);
    poisson_.update();

    // The unknown is x = k (p - guess), so the tolerance is relative to what the guess lacks.
    ScalarField& pressure = step.write(older_pressure);
    rows.for_each([weight, last = step.read(fields::pressure).data(), p = pressure.data()](Index i) {
        p[i] = (1 + weight) * last[i] - weight * p[i];
    });
    poisson_.hold(step.problem(), step.time() + 0.5 * step.dt(), 1, pressure);
    poisson_.exchange(pressure);
    poisson_.subtract_gradient(k, pressure, u);
    for (int c = 0; c < grid.dimension(); ++c) {
        for (const Jump& jump : step.read(fields::jump)[c]) {
            u[c][jump.face] += k * poisson_.mobility()[c][jump.face] * jump.value;
        }
    }

    step.refresh(fields::velocity, Reach{0});
    const int cycles = poisson_.project(u, x_, tolerance);
    rows.for_each([scale = 1 / k, x = x_.data(), p = pressure.data()](Index i) { p[i] += scale * x[i]; });
    finish_pressure(step, poisson_, pressure);
    return cycles;
}

} // namespace meniscus::projection
