/// The viscous operator in one cell, from the stress of discrete/stress.hpp:
///
///     A v = (m + wall_drag) v - div(tau(v)).
///
/// A *fluid* gives it its coefficients. There are four kinds, so that a sweep loads only those that vary.
#pragma once

#include <meniscus/discrete/operators.hpp>
#include <meniscus/discrete/stress.hpp>

namespace meniscus::stokes {

/// The eigenvalues of A / diagonal are at most 1, and at least this for the waves that a coarser level cannot hold.
inline constexpr double least_rough_eigenvalue = 1.0 / 12;
/// Where inertia alone acts they are in the middle of that range, so that one sweep is exact.
inline constexpr double inertial_eigenvalue = 0.5 * (1 + least_rough_eigenvalue);

using Components = loops::VectorView<const double>;

/// How much of the viscosity on the lower and the upper face of a control volume goes into the diagonal, by axis: the
/// sum of the magnitudes that its strain puts into the row.
using DiagonalShares = std::array<Vector, 2>;
inline constexpr double usual_share = 4;

/// The inverse of the smoother's diagonal, which is zero on a closed face. A drag below zero is left out.
template <class Fluid>
constexpr double inverse_diagonal_of(const Fluid& fluid, int c, Index i, const DiagonalShares& shares) {
    const double drag = fluid.drag(c, i);
    double sum = (fluid.mass(c, i) + (drag > 0 ? drag : -0.0)) * (1 / inertial_eigenvalue);
    for_each_axis<Fluid::dimension>([&](auto a) {
        sum += shares[0][a] * fluid.mu(c, a, i - fluid.stride(a));
        sum += shares[1][a] * fluid.mu(c, a, i);
    });
    return fluid.is_open(c, i) / sum;
}

/// The walls' coefficients where there are none. Unlike 0, -0 can be dropped from a sum without changing it.
template <int Dimension>
struct NoWalls : discrete::Cartesian<Dimension> {
    [[nodiscard]] constexpr double is_open(int /*c*/, Index /*i*/) const { return 1; }
    [[nodiscard]] constexpr double drag(int /*c*/, Index /*i*/) const { return -0.0; }
    [[nodiscard]] constexpr double transfer_weight(int /*c*/, Index /*i*/) const { return 1; }
};

/// The ambient fluid.
template <int Dimension>
struct Uniform : NoWalls<Dimension> {
    double m;
    double viscosity;
    double inverse = 1 / (m / inertial_eigenvalue + 2 * Dimension * usual_share * viscosity);

    [[nodiscard]] constexpr double cell_mass(Index /*i*/) const { return m; }
    [[nodiscard]] constexpr double mass(int /*c*/, Index /*i*/) const { return m; }
    [[nodiscard]] constexpr double mu(int /*c*/, int /*a*/, Index /*i*/) const { return viscosity; }
    [[nodiscard]] constexpr double inverse_diagonal(int /*c*/, Index /*i*/) const { return inverse; }
};

/// The materials themselves, with m = inertia rho. A division costs less than a stored diagonal.
template <int Dimension>
struct NearDroplets : NoWalls<Dimension> {
    double m;
    double inertia;
    const double* excess_density;
    loops::FaceView density;
    loops::MaterialView viscosity;

    [[nodiscard]] constexpr double cell_mass(Index i) const { return m + inertia * excess_density[i]; }
    [[nodiscard]] constexpr double mass(int c, Index i) const { return m + inertia * density.excess(c, i); }
    [[nodiscard]] constexpr double mu(int c, int a, Index i) const {
        return viscosity.background + discrete::viscosity_at(viscosity.excess, this->strides, c, a, i);
    }
    [[nodiscard]] constexpr double inverse_diagonal(int c, Index i) const {
        constexpr Vector usual{usual_share, usual_share, usual_share};
        return inverse_diagonal_of(*this, c, i, {usual, usual});
    }
};

/// The coefficients that a level stores.
template <int Dimension>
struct Stored : NoWalls<Dimension> {
    const double* cell_masses;
    /// With no background.
    loops::FaceView masses;
    std::array<const double*, 4> viscosities;
    Components inverse_diagonals;

    [[nodiscard]] constexpr double cell_mass(Index i) const { return cell_masses[i]; }
    [[nodiscard]] constexpr double mass(int c, Index i) const { return masses.excess(c, i); }
    [[nodiscard]] constexpr double mu(int c, int a, Index i) const {
        return discrete::viscosity_at(viscosities, this->strides, c, a, i);
    }
    [[nodiscard]] constexpr double inverse_diagonal(int c, Index i) const { return inverse_diagonals[c][i]; }
};

template <int Dimension>
struct StoredWithWalls : Stored<Dimension> {
    Components open;
    Components drags;
    Components transfer_weights;

    [[nodiscard]] constexpr double is_open(int c, Index i) const { return open[c][i]; }
    [[nodiscard]] constexpr double drag(int c, Index i) const { return drags[c][i]; }
    [[nodiscard]] constexpr double transfer_weight(int c, Index i) const { return transfer_weights[c][i]; }
};

/// The `mu(c, a, offset)` of a stress, around cell i.
template <class Fluid>
constexpr auto viscosity_around(const Fluid& fluid, Index i) {
    return [&fluid, i](int c, int a, discrete::Offset at) { return fluid.mu(c, a, i + at.in(fluid.strides)); };
}

/// Component c of A v.
template <class Fluid>
constexpr double viscous_operator(const Fluid& fluid, const Components& v, int c, Index i) {
    return (fluid.mass(c, i) + fluid.drag(c, i)) * v[c][i] -
           discrete::viscous_force<Fluid::dimension>(discrete::around(v, fluid.strides, i), viscosity_around(fluid, i),
                                                     c);
}

/// m v^2 + tau : D
template <class Fluid>
constexpr double energy_in_cell(const Fluid& fluid, const Components& v, Index i) {
    double sum =
        discrete::dissipation<Fluid::dimension>(discrete::around(v, fluid.strides, i), viscosity_around(fluid, i));
    for_each_axis<Fluid::dimension>([&](auto c) { sum += fluid.mass(c, i) * v[c][i] * v[c][i]; });
    return sum;
}

/// In one fluid, half of the faces' diagonals in series is 2 mu and a part of the mass.
template <class Fluid>
constexpr double schur_diagonal_in_cell(const Fluid& fluid, Index i) {
    double sum = 0;
    for_each_axis<Fluid::dimension>(
        [&](auto c) { sum += fluid.inverse_diagonal(c, i) + fluid.inverse_diagonal(c, i - fluid.stride(c)); });
    const double of_faces =
        0.5 / (sum > 0 ? sum : 1.0) - fluid.cell_mass(i) * (0.25 / Fluid::dimension / inertial_eigenvalue);
    const double own = 2 * fluid.mu(0, 0, i - 1);
    return of_faces > own ? of_faces : own;
}

} // namespace meniscus::stokes
