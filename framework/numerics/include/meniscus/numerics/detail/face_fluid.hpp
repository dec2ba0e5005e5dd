/// What both drivers of the momentum sweep give to its terms: the velocity at the middle of the step, and the
/// materials.
#pragma once

#include <meniscus/loops/views.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/momentum_terms.hpp>

namespace meniscus::numerics::detail {

struct SweptFields {
    const VectorField& velocity;
    VectorField& older;
    const MaterialField& density;
    const MaterialField& viscosity;
};

[[nodiscard]] constexpr double extrapolated(double u, double older, double w) {
    return u + w * (u - older);
}

/// An edge lies in the plane of two axes.
[[nodiscard]] constexpr int plane_of(int a, int b) {
    return a + b - 1;
}

/// The viscosity's excess on the edge at a cell's upper end along two strides, from that of the four cells around it.
[[nodiscard]] constexpr double mean_edge_excess(Mean mean, double background, const double* excess, Index a, Index b) {
    return edge_mean(mean, background + excess[0], background + excess[a], background + excess[b],
                     background + excess[a + b]) -
           background;
}

template <int Dimension>
struct FaceFluid {
    loops::MaterialView density;
    loops::MaterialView viscosity;
    Strides strides;

    [[nodiscard]] constexpr UniformFluid<Dimension> uniform() const {
        return {1 / density.background, viscosity.background};
    }

    /// Around the upper face of cell i along c. `edge(plane, back)` is the viscosity's excess on an edge of the cell
    /// one step back along an axis, or for -1 of the cell itself.
    template <class Axis, class Edge>
    [[nodiscard]] constexpr VaryingFluid<Dimension> varying(Axis c, Index i, Edge edge) const {
        const Index stride = loops::stride_along(strides, c);
        const auto rho = [&](Index cell) { return density.background + face_mean(density.excess[0], cell, stride); };
        VaryingFluid<Dimension> fluid{};
        fluid.density = rho(i);
        fluid.inverse_density = 1 / fluid.density;
        for_each_axis<Dimension>([&](auto a) {
            fluid.upper_density[a] = rho(i + loops::stride_along(strides, a));
            fluid.lower_density[a] = rho(i - loops::stride_along(strides, a));
            if (a == c) {
                fluid.upper_viscosity[a] = viscosity[i + stride];
                fluid.lower_viscosity[a] = viscosity[i];
            } else {
                fluid.upper_viscosity[a] = viscosity.background + edge(plane_of(a, c), -1);
                fluid.lower_viscosity[a] = viscosity.background + edge(plane_of(a, c), a);
            }
        });
        return fluid;
    }
};

/// The part of a row, counted from its first cell, outside which the terms see ambient fluid alone. It is whole
/// registers, which keeps the loads of all three parts of the row aligned.
[[nodiscard]] inline IndexRange varying_part(const SweptFields& fields, const Cell& first, int length) {
    // The density counts two cells further along an axis too: in the next control volume.
    IndexRange ahead = fields.density.range(first);
    ahead.low -= ahead.empty() ? 0 : 2;
    for (int axis = 1; axis < fields.density.layout().dimension(); ++axis) {
        ahead.cover(fields.density.range({first[0], first[1] + (axis == 1 ? 2 : 0), first[2] + (axis == 2 ? 2 : 0)}));
    }
    IndexRange near = fields.density.varying_near(first, length);
    near.cover({std::max(ahead.low, first[0]), std::min(ahead.high, first[0] + length)});
    near.cover(fields.viscosity.varying_near(first, length));
    return near.empty() ? IndexRange{length, length}
                        : IndexRange{(near.low - first[0]) / lanes * lanes,
                                     std::min((near.high - first[0] + lanes - 1) / lanes * lanes, length)};
}

} // namespace meniscus::numerics::detail
