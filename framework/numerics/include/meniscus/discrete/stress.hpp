/// The viscous stress of a Newtonian fluid, and the force that it exerts on the velocity component c:
///
///     tau_ca = mu (du_c/dx_a + du_a/dx_c),       f_c = sum over a of d tau_ca / dx_a  -  wall_drag (u_c - u_solid).
///
/// tau_ca lies on the faces along a of that component's control volume (control_volume.hpp), where both derivatives are
/// plain differences: at a cell's centre if a = c, and else on an edge. The drag is zero but beside solids. Differences
/// are not divided by the spacing, so tau is h times the stress, and f is h^2 times the force per unit volume.
///
/// A side of the box acts through the velocity's ghost cells, and a solid through its own velocity on the closed faces.
/// The explicit momentum term, the implicit solve and the measured forces all take their stress from here.
#pragma once

#include <meniscus/device.hpp>
#include <meniscus/discrete/control_volume.hpp>
#include <meniscus/numerics/materials.hpp>

namespace meniscus::discrete {

// The stress. These are on the upper face along a of the control volume of u_c at an offset, as is `mu(c, a, offset)`.

/// du_c/dx_a
template <class Velocity>
[[nodiscard]] constexpr double derivative(const Velocity& u, int c, int a, Offset at) {
    return u(c, at + e(a)) - u(c, at);
}

/// du_c/dx_a + du_a/dx_c, which is twice the rate of strain D_ca.
template <class Velocity>
[[nodiscard]] constexpr double strain(const Velocity& u, int c, int a, Offset at) {
    return derivative(u, c, a, at) + derivative(u, a, c, at);
}

/// tau_ca
template <class Velocity, class Viscosity>
[[nodiscard]] constexpr double viscous_stress(const Velocity& u, const Viscosity& mu, int c, int a, Offset at) {
    return mu(c, a, at) * strain(u, c, a, at);
}

// What it does to the fluid.

/// Component c of div(tau).
template <int Dimension, class Velocity, class Viscosity>
[[nodiscard]] constexpr double viscous_force(const Velocity& u, const Viscosity& mu, int c) {
    return net_outflow<Dimension>([&](int a, Offset at) { return viscous_stress(u, mu, c, a, at); });
}

/// The same over mu, where mu is uniform and div u = 0. The second derivatives of u_a then cancel, and leave a
/// Laplacian.
template <int Dimension, class Velocity>
[[nodiscard]] constexpr double vector_laplacian(const Velocity& u, int c) {
    double sum = -2 * Dimension * u(c, here());
    for_each_axis<Dimension>([&](auto a) { sum += u(c, e(a)) + u(c, -e(a)); });
    return sum;
}

/// tau : D, at a cell's centre and on the edges at its upper ends. Over a periodic box it sums to -u . div(tau).
template <int Dimension, class Velocity, class Viscosity>
[[nodiscard]] constexpr double dissipation(const Velocity& u, const Viscosity& mu) {
    double sum = 0;
    for_each_axis<Dimension>([&](auto c) {
        sum += 0.5 * viscous_stress(u, mu, c, c, -e(c)) * strain(u, c, c, -e(c));
        for_each_axis<Dimension>([&](auto a) {
            if constexpr (a < c) {
                sum += viscous_stress(u, mu, c, a, here()) * strain(u, c, a, here());
            }
        });
    });
    return sum;
}

// The viscosity where tau_ca lies, on the upper face along a of the control volume i.

/// From values in cells and on edges, numbered as the parts of a MaterialField.
[[nodiscard]] constexpr double viscosity_at(const std::array<const double*, 4>& parts, const Strides& strides, int c,
                                            int a, Index i) {
    return a == c ? parts[0][i + loops::stride_along(strides, c)] : parts[a + c][i];
}

/// From any material, with a layer of ghost cells. For lists of faces; a loop over the grid takes an EdgeViscosity.
[[nodiscard]] inline double viscosity_at(const MaterialField& mu, int c, int a, Index i) {
    const Strides& s = mu.layout().strides();
    if (a == c) {
        return mu[i + s[c]];
    }
    return mu.has_edges() ? mu.background() + mu.excess(a + c)[i]
                          : numerics::edge_mean(mu.edge_mean, mu, i, s[a], s[c]);
}

/// Gives a viscosity values on edges if it has none: its `edge_mean` of the four cells around each.
class EdgeViscosity {
public:
    /// A view with all parts, until the next call. Needs a layer of ghost cells, on a grid that has two.
    template <class Launch>
    [[nodiscard]] loops::MaterialView view(Launch& launch, const MaterialField& mu) {
        loops::MaterialView all = launch.read(mu);
        if (!mu.has_edges()) {
            // Of a uniform viscosity, the cells' zeros serve as the edges' too.
            const double* const cells = all.excess[0];
            all.excess =
                mu.varying().empty() ? std::array{cells, cells, cells, cells} : launch.read(means_of(mu)).excess;
            all.excess[0] = cells;
        }
        return all;
    }

private:
    const MaterialField& means_of(const MaterialField& mu);

    std::optional<MaterialField> means_;
};

// Solids.

/// The drag on an open face beside a solid. The stress above takes a wall to lie at the next closed face, and this
/// makes up for where it really lies: by the wall law's coefficient, times the viscosity on the way to the wall.
[[nodiscard]] inline double wall_drag(const MaterialField& mu, int c, const Device::WallFace& wall) {
    double viscosity = 0;
    for (int a = 0; a < mu.layout().dimension(); ++a) {
        viscosity += wall.shares[a][0] * viscosity_at(mu, c, a, wall.face - mu.layout().strides()[a]) +
                     wall.shares[a][1] * viscosity_at(mu, c, a, wall.face);
    }
    return wall.drag * viscosity;
}

} // namespace meniscus::discrete
