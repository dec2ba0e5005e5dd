/// The split of Dodd and Ferrante, J. Comput. Phys. 273 (2014), with ghost-fluid jumps. With k = dt / h, differences
/// that are not divided by h, and a hat for what is extrapolated from the last two steps:
///
///     u = u* - k (grad p - J) / rho_min - k (1 / rho - 1 / rho_min) (grad p^ - J^).
///
/// In the ambient fluid the term in p^ is a pure gradient, so it joins the unknown:
///
///     psi = k p / rho_min + k (1 / rho_ambient - 1 / rho_min) p^.
///
/// What is left of it is zero away from droplets, and the passes over the whole grid are those of a single fluid.
#include "split_projection.hpp"

#include <cmath>
#include <numbers>

namespace meniscus::projection {
namespace {

/// Up to this density ratio, viscosity does not make FastP* unstable at any step below the viscous limit.
constexpr double quiet_ratio = 110;

double density_ratio(const Step& step) {
    return step.materials().greatest_density / step.materials().least_density;
}

/// u += k J / rho_min + k (1 / rho - 1 / rho_min) J^, and k J / rho for a force that is spread.
void add_jumps(Step& step, double rho_min, double k, double w) {
    const MaterialField& rho = step.read(fields::density);
    const auto lagged = [=](const JumpField& jumps, double weight) {
        return numerics::JumpTerm{jumps, -k * weight / rho_min, k * weight};
    };
    const numerics::JumpTerm now{step.read(fields::jump), k / rho_min, 0, numerics::JumpTerm::Part::sharp};
    const numerics::JumpTerm spread{step.read(fields::jump), 0, k, numerics::JumpTerm::Part::spread};
    const bool lags = rho.background() != rho_min || !rho.varying().empty();
    for (int axis = 0; axis < step.grid().dimension(); ++axis) {
        ScalarField& u = step.write(fields::velocity)[axis];
        numerics::add_jumps(step.grid(), rho, axis, {spread}, u);
        if (lags) {
            numerics::add_jumps(step.grid(), rho, axis,
                                {now, lagged(step.read(last_jump), 1 + w), lagged(step.read(older_jump), -w)}, u);
        } else {
            numerics::add_jumps(step.grid(), rho, axis, {now}, u);
        }
    }
}

/// p^
struct ExtrapolatedPressure {
    const double* last;
    const double* older;
    double w;

    constexpr double operator[](Index i) const { return (1 + w) * last[i] - w * older[i]; }
};

ExtrapolatedPressure extrapolated_pressure(loops::Launch& launch, const Step& step, double w) {
    return {launch.read(step.read(fields::pressure)), launch.read(step.read(older_pressure)), w};
}

/// u -= k (1 / rho - 1 / rho_ambient) grad p^
template <class Metric>
struct SubtractLaggedGradient {
    Metric metric;
    loops::VectorView<double> u;
    loops::FaceView rho;
    ExtrapolatedPressure p_hat;
    double k;

    constexpr void operator()(Index i) const {
        for_each_axis<Metric::dimension>([&](auto a) {
            const double extra = rho.excess(a, i);
            u[a][i] +=
                k * extra / (rho.background * (rho.background + extra)) * discrete::gradient(metric, p_hat, a, i);
        });
    }
};

void subtract_lagged_gradient(Step& step, double k, double w) {
    const MaterialField& rho = step.read(fields::density);
    loops::Launch launch(step.grid());
    discrete::with_metric(step.grid(), [&](auto metric) {
        launch.cells_near(rho, SubtractLaggedGradient<decltype(metric)>{
                                   metric, launch.write(step.write(fields::velocity)), rho.on_faces(launch),
                                   extrapolated_pressure(launch, step, w), k});
    });
}

/// p = rho_min psi / k + (1 - rho_min / rho_ambient) p^
struct PressureOfPotential {
    const double* psi;
    ExtrapolatedPressure p_hat;
    double scale;
    double kept;

    constexpr double operator()(Index i) const { return scale * psi[i] + kept * p_hat[i]; }
};

/// u -= grad psi. To save an array, the new pressure replaces the older one, until the history rotates.
void subtract_potential(Step& step, ScalarField& psi, double rho_min, double k, double w) {
    loops::Launch launch(step.grid());
    const PressureOfPotential pressure{launch.read(psi), extrapolated_pressure(launch, step, w), rho_min / k,
                                       1 - rho_min / step.read(fields::density).background()};
    numerics::subtract_gradient(launch, step.grid(), 1, psi, step.write(fields::velocity), step.write(older_pressure),
                                pressure);
}

/// With one density nothing lags, so the pressure is solved for in its own field, with no other and no history.
void project_one_density(Step& step, PoissonSolver& poisson) {
    const Grid& grid = step.grid();
    const MaterialField& rho = step.read(fields::density);
    const double k = step.dt() / (grid.spacing() * rho.background());
    VectorField& u = step.write(fields::velocity);
    ScalarField& p = step.write(fields::pressure);
    step.balance_outflow();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        numerics::add_jumps(grid, rho, axis, {{step.read(fields::jump), k}}, u[axis]);
    }
    numerics::find_potential(step, poisson, p, 1 / k);
    loops::Launch launch(grid);
    numerics::subtract_gradient(launch, grid, k, p, u, p, nullptr);
}

} // namespace

void SplitProjection::project(Step& step) {
    PressureHistory& history = exact_.history();
    if (density_ratio(step) == 1 && !step.grid().ranks().any(!step.read(fields::density).varying().empty())) {
        project_one_density(step, poisson_);
        history.forget();
        return;
    }
    if (!history.complete() && density_ratio(step) > 1) {
        exact_.project(step, 1, Preconditioner::poisson);
        exact_.release();
        return;
    }
    const double rho_min = step.materials().least_density;
    const double k = step.dt() / step.grid().spacing();
    const double w = history.weight(step);

    step.balance_outflow();
    add_jumps(step, rho_min, k, w);
    subtract_lagged_gradient(step, k, w);
    ScalarField& psi = exact_.potential(step.grid());
    numerics::find_potential(step, poisson_, psi);
    subtract_potential(step, psi, rho_min, k, w);
    history.rotate(step);
}

// In the heavy fluid p^ rings at the frequency sqrt(rho_min / rho_max) / dt, which must stay well above that of any
// motion. The README has the trials behind each factor.
void SplitProjection::limit(const Step& step, TimeStep& time_step) const {
    const double ratio = density_ratio(step);
    if (ratio == 1) {
        return;
    }
    const double h = step.grid().spacing();
    const double rho_min = step.materials().least_density;
    const double slowing = 1 / std::sqrt(ratio);
    const auto limit = [&](std::string_view name, double dt) {
        time_step.limit(name, dt, std::numeric_limits<double>::infinity());
    };
    if (const double sigma = numerics::PresentTension::of(step).greatest; sigma > 0) {
        limit("FastP* capillary", 0.9 * std::sqrt(2 * rho_min * h * h * h / (4 * std::numbers::pi * sigma)));
    }
    // Viscous stress at an interface feeds the ringing at a rate in proportion to mu / (rho_max h^2), and only
    // rho_min / (rho_max dt) damps it. Waves grew from mu dt / (rho_min h^2) = 5 at density ratios from 300 on.
    if (const double mu = step.materials().greatest_viscosity; mu > 0 && ratio > quiet_ratio) {
        limit("FastP* viscous", 2.5 * rho_min * h * h / mu);
    }
    if (const double speed = length(step.peak_velocity()); speed > 0) {
        limit("FastP* convective", 0.5 * slowing * h / speed);
    }
    if (const double gravity = length(step.problem().gravity); gravity > 0) {
        limit("FastP* gravity", 0.5 * slowing * std::sqrt(h / gravity));
    }
}

} // namespace meniscus::projection
