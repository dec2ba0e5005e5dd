/// One pass over the grid that leaves u + the sum of some terms in place of the older velocity.
#pragma once

#include <meniscus/numerics/detail/edge_viscosity.hpp>
#include <meniscus/numerics/detail/flux_rows.hpp>
#include <meniscus/numerics/detail/term_kinds.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/peak.hpp>

namespace meniscus::numerics::detail {

/// What a pass needs, kept from step to step.
struct SweepMemory {
    ScalarField ring;
    std::vector<double> edges;
    ScalarField fluxes;
};

/// `terms` and `flux` are as `update_of` and `flux_of` give them.
template <int Dimension, int Reach, class Terms, class Flux>
class FaceUpdate {
public:
    FaceUpdate(const Grid& grid, const SweptFields& fields, double w, Terms terms, Flux flux, SweepMemory& memory)
        : grid_(grid), fields_(fields), terms_(terms), ring_(grid, fields.velocity, fields.older, w, memory.ring),
          edges_(fields.viscosity, ring_.tile_rows() + 1, memory.edges),
          fluxes_(flux, grid.local().extent(0), ring_.tile_rows(), memory.fluxes) {}

    /// Returns the peak of each component.
    Vector run() {
        ring_.for_each_layer([&](const Box& rows) {
            const bool varies = varies_near(rows);
            vectorized(
                [&] { for_each_row(rows, [&](const Cell& first, int length) { update_row(first, length, varies); }); });
        });
        const auto peak = [&](int c) { return value_of(std::ranges::max(peaks_[c])); };
        return {peak(0), peak(1), peak(2)};
    }

private:
    using Row = RowVelocity<Dimension, Reach>;
    using Components = std::array<const double*, Dimension>;

    /// Whether a material differs from its background anywhere near some rows.
    [[nodiscard]] bool varies_near(const Box& rows) const {
        bool varies = false;
        for (const MaterialField* material : {&fields_.density, &fields_.viscosity}) {
            for_each_row(intersection(rows.grown(2, Dimension), material->varying()),
                         [&](const Cell& first, int) { varies = varies || !material->range(first).empty(); });
        }
        return varies;
    }

    /// A row is ambient fluid, but for at most one range.
    void update_row(const Cell& first, int length, bool varies) {
        const auto [begin, end] = varies ? varying_part(fields_, first, length) : IndexRange{length, length};
        const Row velocity = ring_.row(first);
        Components now{};
        for_each_axis<Dimension>([&](auto c) { now[c] = &fields_.velocity[c].at(first); });
        if constexpr (!std::is_same_v<Flux, NoFlux>) {
            now = fluxes_.subtract_outflow(velocity, ring_.tile(), first, now);
        }
        for (IndexRange part{0, begin}; part.low < length; part = {std::max(end, part.high), length}) {
            update(velocity, now, first, part, [fluid = ambient_](auto, Index) { return fluid; });
        }
        if (begin < end) {
            update(velocity, now, first, {begin, end}, varying_fluid(first, {begin, end}));
        }
    }

    /// Gives `fluid(c, i)`, the materials around face i of a part of a row.
    auto varying_fluid(const Cell& first, IndexRange part) {
        // For each axis, the edges of the cells one step back along it. Along x those are this row's own.
        std::array<typename EdgeViscosity<Dimension>::Row, Dimension> edges{};
        for (int axis = Dimension - 1; axis >= 0; --axis) {
            edges[axis] = edges_.row({first[0], first[1] - (axis == 1 ? 1 : 0), first[2] - (axis == 2 ? 1 : 0)}, part);
        }
        const loops::MaterialView rho{fields_.density.background(), {&fields_.density.excess().at(first)}};
        const loops::MaterialView mu{fields_.viscosity.background(), {&fields_.viscosity.excess().at(first)}};
        return [edges, materials = FaceFluid<Dimension>{rho, mu, grid_.strides()}](auto c, Index i) {
            return materials.varying(
                c, i, [&](int plane, int back) { return edges[back < 0 ? 0 : back][plane][i - (back == 0 ? 1 : 0)]; });
        };
    }

    /// The components go together, since they share most of their loads and half of their fluxes.
    template <class Fluid>
    void update(const Row velocity, const Components now, const Cell& first, IndexRange part, const Fluid fluid) {
        std::array<double*, Dimension> next{};
        for_each_axis<Dimension>([&](auto c) { next[c] = &fields_.older[c].at(first); });
        const Terms terms = terms_;
        auto peaks = peaks_;
        for (Index chunk = part.low; chunk < part.high; chunk += lanes) {
            const Index count = part.high - chunk;
#pragma GCC ivdep
#pragma GCC unroll 1
            for (Index lane = 0; lane < lanes; ++lane) {
                const Index i = chunk + lane;
                const auto u = velocity.around(i);
                Vector value{};
                for_each_axis<Dimension>([&](auto c) { value[c] = terms(c, u, fluid(c, i), now[c][i]); });
                for_each_axis<Dimension>([&](auto c) {
                    next[c][i] = select(lane < count, value[c], next[c][i]);
                    peaks[c][lane] = larger(peaks[c][lane], magnitude(select(lane < count, value[c], 0)));
                });
            }
        }
        peaks_ = peaks;
    }

    const Grid& grid_;
    SweptFields fields_;
    Terms terms_;
    VelocityRing<Dimension, Reach> ring_;
    EdgeViscosity<Dimension> edges_;
    FluxRows<Dimension, Reach, Flux> fluxes_;
    UniformFluid<Dimension> ambient_{1 / fields_.density.background(), fields_.viscosity.background()};
    std::array<std::array<Magnitude, lanes>, 3> peaks_{};
};

} // namespace meniscus::numerics::detail
