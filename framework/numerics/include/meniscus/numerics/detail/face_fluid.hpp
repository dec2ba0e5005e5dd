/// What both drivers of the momentum sweep give to its terms: the velocity at the middle of the step, and the
/// materials.
#pragma once

#include <meniscus/discrete/material_rows.hpp>
#include <meniscus/numerics/momentum_terms.hpp>

namespace meniscus::numerics::detail {

struct SweptFields {
    const VectorField& velocity;
    VectorField& older;
    const MaterialField& density;
    const MaterialField& viscosity;
    discrete::EdgeViscosity& edges;
};

[[nodiscard]] constexpr double extrapolated(double u, double older, double w) {
    return u + w * (u - older);
}

template <int Dimension>
struct FaceFluid {
    loops::FaceView density;
    /// With its edges.
    loops::MaterialView viscosity;
    Strides strides;

    template <class Launch>
    [[nodiscard]] static FaceFluid of(Launch& launch, const SweptFields& fields) {
        return {fields.density.on_faces(launch), fields.edges.view(launch, fields.viscosity),
                fields.density.layout().strides()};
    }

    [[nodiscard]] constexpr UniformFluid<Dimension> uniform() const {
        return {1 / density.background, viscosity.background};
    }

    /// The same fluid, if the density has no values on faces. A kernel that calls this knows that faces share cells.
    [[nodiscard]] constexpr FaceFluid with_cell_density() const {
        FaceFluid same = *this;
        for_each_axis<Dimension>([&](auto a) {
            same.density.below[a] = density.below[0];
            same.density.above[a] = density.below[0] + loops::stride_along(strides, a);
        });
        return same;
    }

    /// Around the upper face of cell i along c.
    template <class Axis>
    [[nodiscard]] constexpr VaryingFluid<Dimension> varying(Axis c, Index i) const {
        const auto rho = [&](Index cell) { return density.background + density.excess(c, cell); };
        const auto mu = [&](int a, Index cell) {
            return viscosity.background + discrete::viscosity_at(viscosity.excess, strides, c, a, cell);
        };
        VaryingFluid<Dimension> fluid{};
        fluid.density = rho(i);
        fluid.inverse_density = 1 / fluid.density;
        for_each_axis<Dimension>([&](auto a) {
            const Index next = loops::stride_along(strides, a);
            fluid.upper_density[a] = rho(i + next);
            fluid.lower_density[a] = rho(i - next);
            fluid.upper_viscosity[a] = mu(a, i);
            fluid.lower_viscosity[a] = mu(a, i - next);
        });
        return fluid;
    }
};

/// The part of a row, counted from its first cell, outside which the terms see ambient fluid alone.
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
    return discrete::in_whole_registers(near, first, length);
}

} // namespace meniscus::numerics::detail
