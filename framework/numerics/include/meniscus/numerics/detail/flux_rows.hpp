/// The terms that are given as fluxes. Two control volumes share each flux, so it is kept from one row to the next.
#pragma once

#include <meniscus/numerics/detail/velocity_ring.hpp>

namespace meniscus::numerics::detail {

template <int Dimension, int Reach, class Flux>
class FluxRows {
public:
    using Row = RowVelocity<Dimension, Reach>;
    using Components = std::array<const double*, Dimension>;

    /// `memory` is kept from step to step.
    FluxRows(Flux flux, int length, int tile_rows, ScalarField& memory)
        : flux_(flux), pitch_(Index{length / lanes + 2} * lanes) {
        const Box rows{{}, {static_cast<int>(pitch_), (3 + tile_rows) * Dimension, 1}};
        if (memory.layout().box() != rows) {
            memory = ScalarField(Layout(rows, 2, 0));
        }
        values_ = memory.data();
    }

    /// Gives `now` less the net outflow from each control volume of a row. The rows of a tile must come in order.
    Components subtract_outflow(const Row& velocity, const Box& tile, const Cell& first, Components now) {
        const Index pitch = pitch_;
        const Index length = tile.extent(0);
        double* const result = buffer(0);
        double* const along_x = buffer(1);
        for_each_axis<Dimension>([&](auto c) { along_x[c * pitch - 1] = flux_(c, 0, velocity.around(-1)); });
        for_fluxes<0>(velocity, length, [=](auto c, Index i, double f) { along_x[c * pitch + i] = f; });
        for_each_axis<Dimension>([&](auto a) {
            if constexpr (a > 0) {
                double* const lower = buffer(a == 1 ? 2 : 3 + first[1] - tile.low[1]);
                if (first[a] == tile.low[a]) {
                    for_fluxes<a>(velocity.shifted(a), length,
                                  [=](auto c, Index i, double f) { lower[c * pitch + i] = f; });
                }
                for_fluxes<a>(velocity, length, [=](auto c, Index i, double f) {
                    const Index n = c * pitch + i;
                    const double before = a == 1 ? now[c][i] - (along_x[n] - along_x[n - 1]) : result[n];
                    result[n] = before - (f - lower[n]);
                    lower[n] = f;
                });
            }
        });
        for_each_axis<Dimension>([&](auto c) { now[c] = result + c * pitch; });
        return now;
    }

private:
    /// A row of each component.
    [[nodiscard]] double* buffer(int number) const { return values_ + Index{number} * Dimension * pitch_; }

    /// Calls `take(c, i, flux)` for the upper faces along an axis of `count` control volumes, and of the spare lanes.
    template <int Axis, class Take>
    void for_fluxes(const Row velocity, Index count, Take take) const {
        const Flux flux = flux_;
        const Index end = (count + lanes - 1) / lanes * lanes;
#pragma GCC ivdep
        for (Index i = 0; i < end; ++i) {
            const auto u = velocity.around(i);
            Vector fluxes{};
            for_each_axis<Dimension>([&](auto c) { fluxes[c] = flux(c, Axis, u); });
            for_each_axis<Dimension>([&](auto c) { take(c, i, fluxes[c]); });
        }
    }

    Flux flux_;
    Index pitch_;
    double* values_;
};

} // namespace meniscus::numerics::detail
