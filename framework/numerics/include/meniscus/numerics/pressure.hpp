/// The passes of a projection over a plain box, fused for speed. Differences are not divided by the spacing.
/// discrete/pressure_equation.hpp has those that serve beside solids too.
#pragma once

#include <meniscus/discrete/operators.hpp>
#include <meniscus/loops/launch.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// result = scale div(u) for the velocity, whose faces around this rank's cells it sets first.
void take_divergence(Step& step, ScalarField& result, double scale = 1);

/// Solves div(grad(potential)) = scale div(u), ready for `subtract_gradient`.
void find_potential(Step& step, PoissonSolver& poisson, ScalarField& potential, double scale = 1);

/// u -= scale grad(x) / rho. Needs one layer of ghost cells in x and rho.
void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u);

/// What multiplies the gradient on a face.
enum class Weight { density, inverse_density };

/// result = scale div(weight grad(x)), with Neumann walls. Fills the halo of x, and returns x . result over all ranks.
double weighted_laplacian(const Grid& grid, const MaterialField& rho, Weight weight, ScalarField& x,
                          ScalarField& result, double scale = 1);

/// A list of jumps J, each of which counts as (constant + over_density / rho) J on its face.
struct JumpTerm {
    const JumpField& jumps;
    double constant = 0;
    double over_density = 0;
    /// Which of them count: see `JumpField::spread`.
    enum class Part { all, sharp, spread } part = Part::all;
};

/// Adds the terms' jumps across one axis to a field on those faces. Jumps on a wall are ignored.
void add_jumps(const Grid& grid, const MaterialField& rho, int axis, std::initializer_list<JumpTerm> terms,
               ScalarField& faces);

/// Fills the ghost cells of a potential as far as `subtract_gradient` needs them.
inline void exchange_potential(const Grid& grid, ScalarField& potential) {
    // The gradient's pass wraps the rows as it comes to them.
    potential.rows_wrapped = grid.rows_wrap();
    grid.exchange(potential, 1);
}

namespace detail {

/// u -= scale grad(psi) on a cell's upper faces, and the cell's new pressure. It gives u.
template <class Metric, class NewPressure>
struct SubtractGradient {
    Metric metric;
    loops::VectorView<double> u;
    const double* psi;
    double* p;
    double scale;
    NewPressure new_pressure;

    constexpr Vector operator()(Index i) const {
        Vector value{};
        for_each_axis<Metric::dimension>(
            [&](auto a) { value[a] = u[a][i] -= scale * discrete::gradient(metric, psi, a, i); });
        if constexpr (!std::is_null_pointer_v<NewPressure>) {
            p[i] = new_pressure(i);
        }
        return value;
    }
};

} // namespace detail

/// The last pass of a projection: u -= scale grad(potential), and pressure[i] = new_pressure(i), unless that is
/// nullptr. It notes the peak of u and wraps periodic rows on its way, so the stage must not change either field after
/// it.
template <class Launch, class NewPressure>
void subtract_gradient(Launch& launch, const Grid& grid, double scale, ScalarField& potential, VectorField& velocity,
                       ScalarField& pressure, NewPressure new_pressure) {
    const bool wrap = grid.rows_wrap();
    const int layers = wrap ? grid.layout().halo() : 0;
    const auto u = launch.write(velocity);
    double* const psi = launch.write(potential);
    double* const p = launch.write(pressure);
    loops::Wraps wraps{{psi, 0, wrap ? 1 : 0}};
    wraps.after[3] = {p, wrap ? 1 : 0, wrap ? 1 : 0};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        wraps.after[axis] = {u[axis], layers, layers};
        velocity[axis].rows_wrapped = wrap;
        velocity[axis].wrapped_layers = std::max(layers, 1);
    }
    pressure.rows_wrapped = wrap;
    velocity.peak = discrete::with_metric(grid, [&](auto metric) {
        return launch.peaks(
            grid.local(),
            detail::SubtractGradient<decltype(metric), NewPressure>{metric, u, psi, p, scale, new_pressure}, wraps);
    });
}

/// The same with a scale of 1, where `new_pressure` is any function on the host.
template <class NewPressure>
void subtract_gradient(const Grid& grid, ScalarField& potential, VectorField& velocity, ScalarField& pressure,
                       NewPressure new_pressure) {
    loops::CpuLaunch launch(grid);
    subtract_gradient(launch, grid, 1, potential, velocity, pressure, new_pressure);
}

} // namespace meniscus::numerics
