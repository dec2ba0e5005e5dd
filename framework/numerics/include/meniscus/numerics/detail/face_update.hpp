/// One pass over the grid that leaves u + the sum of some terms in place of the older velocity.
#pragma once

#include <meniscus/detail/magnitude.hpp>
#include <meniscus/loops/cpu_launch.hpp>
#include <meniscus/numerics/detail/flux_rows.hpp>
#include <meniscus/numerics/detail/term_kinds.hpp>

namespace meniscus::numerics::detail {

using meniscus::detail::larger, meniscus::detail::Magnitude, meniscus::detail::magnitude, meniscus::detail::value_of;

/// What a pass needs, kept from step to step.
struct SweepMemory {
    ScalarField ring;
    ScalarField fluxes;
};

/// `terms` and `flux` are as `update_of` and `flux_of` give them.
template <int Dimension, int Reach, class Terms, class Flux>
class FaceUpdate {
public:
    FaceUpdate(const Grid& grid, const SweptFields& fields, double w, Terms terms, Flux flux, SweepMemory& memory)
        : grid_(grid), fields_(fields), terms_(terms), ring_(grid, fields.velocity, fields.older, w, memory.ring),
          fluxes_(flux, grid.local().extent(0), ring_.tile_rows(), memory.fluxes) {
        loops::CpuLaunch launch(grid);
        materials_ = FaceFluid<Dimension>::of(launch, fields);
    }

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
            update(velocity, now, first, part, [fluid = materials_.uniform()](auto, Index) { return fluid; });
        }
        if (begin < end && fields_.density.has_faces()) {
            update(velocity, now, first, {begin, end},
                   [materials = materials_, row = grid_.index(first)](auto c, Index i) {
                       return materials.varying(c, row + i);
                   });
        } else if (begin < end) {
            update(velocity, now, first, {begin, end},
                   [materials = materials_, row = grid_.index(first)](auto c, Index i) {
                       return materials.with_cell_density().varying(c, row + i);
                   });
        }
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
            loops::for_each_lane([&](Index lane) {
                const Index i = chunk + lane;
                const auto u = velocity.around(i);
                Vector value{};
                for_each_axis<Dimension>([&](auto c) { value[c] = terms(c, u, fluid(c, i), now[c][i]); });
                for_each_axis<Dimension>([&](auto c) {
                    next[c][i] = select(lane < count, value[c], next[c][i]);
                    peaks[c][lane] = larger(peaks[c][lane], magnitude(select(lane < count, value[c], 0)));
                });
            });
        }
        peaks_ = peaks;
    }

    const Grid& grid_;
    SweptFields fields_;
    Terms terms_;
    VelocityRing<Dimension, Reach> ring_;
    FluxRows<Dimension, Reach, Flux> fluxes_;
    FaceFluid<Dimension> materials_{};
    std::array<std::array<Magnitude, lanes>, 3> peaks_{};
};

} // namespace meniscus::numerics::detail
