/// The operators of a projection on the staggered grid. Differences are not divided by the spacing.
#pragma once

#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/peak.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// result = scale div(u) for the velocity, whose faces around this rank's cells it sets first.
void take_divergence(Step& step, ScalarField& result, double scale = 1);

/// u -= scale grad(x) / rho. Needs one layer of ghost cells in x and rho.
void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u);

/// What multiplies the gradient on a face, where the density is the mean of the two cells'.
enum class Weight { density, inverse_density };

/// result = div(weight grad(x)), with Neumann walls. Fills the halo of x, and returns x . result over all ranks.
double weighted_laplacian(const Grid& grid, const MaterialField& rho, Weight weight, ScalarField& x,
                          ScalarField& result);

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

/// Calls `body(axis, index, stride)` for the upper faces of the cells near which a material differs from its
/// background. `axis` is a constant. The body may write to its own face alone.
template <class Body>
void for_each_varying_face(const Grid& grid, const MaterialField& material, Body body) {
    with_dimension(grid.dimension(), [&](auto dimension) {
        vectorized([&grid, &material, body, s = grid.strides()] {
            const Box rows = intersection(grid.local(), material.varying().grown(1, grid.dimension()));
            for_each_row(rows, [&](const Cell& first, int length) {
                const Stretch near = varying_near(material, first, length);
                const Index row = grid.index(first) - first[0];
#pragma GCC ivdep
                for (Index i = row + near.low; i < row + near.high; ++i) {
                    for_each_axis<decltype(dimension)::value>([&](auto a) { body(a, i, a == 0 ? 1 : s[a]); });
                }
            });
        });
    });
}

/// Fills the ghost cells of a potential as far as `subtract_gradient` needs them.
inline void exchange_potential(const Grid& grid, ScalarField& potential) {
    // The gradient's pass wraps the rows as it comes to them.
    potential.rows_wrapped = grid.rows_wrap();
    grid.exchange(potential, 1);
}

namespace detail {

/// u -= scale grad(potential), and `at_cell(i)`, which may set the pressure.
template <class AtCell>
void subtract_gradient(const Grid& grid, double scale, ScalarField& potential, VectorField& velocity,
                       ScalarField& pressure, AtCell at_cell) {
    std::array<Magnitude, 3> peaks{};
    const bool wrap = grid.rows_wrap();
    const int layers = grid.layout().halo();
    const auto wrap_row = [](double* row, int length, int count) {
        for (int n = 0; n < count; ++n) {
            row[-1 - n] = row[length - 1 - n];
            row[length + n] = row[n];
        }
    };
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
                        u[a][i] -= scale * (psi[i + s[a]] - psi[i]);
                        most[a] = larger(most[a], magnitude(u[a][i]));
                    });
                    at_cell(i);
                }
                peaks = most;
                if (wrap) {
                    for_each_axis<axes>([&](auto a) { wrap_row(u[a] + begin, length, layers); });
                    wrap_row(p + begin, length, 1);
                }
            });
        });
        for_each_axis<axes>([&](auto a) {
            velocity[a].rows_wrapped = wrap;
            velocity[a].wrapped_layers = wrap ? layers : 1;
        });
    });
    pressure.rows_wrapped = wrap;
    velocity.peak = {value_of(peaks[0]), value_of(peaks[1]), value_of(peaks[2])};
}

} // namespace detail

/// The last pass of a projection: u -= grad(potential), and pressure[i] = new_pressure(i). It notes the peak of u and
/// wraps periodic rows on its way, so the stage must not change either field after it.
template <class NewPressure>
void subtract_gradient(const Grid& grid, ScalarField& potential, VectorField& velocity, ScalarField& pressure,
                       NewPressure new_pressure) {
    detail::subtract_gradient(grid, 1, potential, velocity, pressure,
                              [new_pressure, p = pressure.data()](Index i) { p[i] = new_pressure(i); });
}

} // namespace meniscus::numerics
