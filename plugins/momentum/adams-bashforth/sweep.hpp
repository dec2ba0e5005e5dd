/// One pass over the grid that reads u and the older u, and leaves the predicted velocity in place of the older one.
///
/// The rates need the extrapolated velocity around each face, while the older one is being overwritten. So the
/// extrapolated values go into a ring of a few layers, ahead of the layer that is being written. In 3D the layers are
/// cut into tiles of rows, which keeps the ring in cache on any grid.
#pragma once

#include "edge_viscosity.hpp"
#include "rates.hpp"

#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/peak.hpp>

namespace meniscus::momentum {

/// u* = u + dt (-div(v v) + (div(2 mu D(v)) + force) / rho + gravity), where v = u + w (u - older).
struct Update {
    const VectorField& velocity;
    VectorField& older;
    const MaterialField& density;
    const MaterialField& viscosity;
    double dt;
    double w;
    Vector force;
    Vector gravity;
    /// With upwind convection: a typical speed.
    std::optional<double> weno_speed;
};

/// What a sweep needs, kept from step to step.
struct Memory {
    ScalarField ring;
    std::vector<double> edges;
};

template <int Dimension>
class Sweep {
public:
    Sweep(const Grid& grid, const Update& update, Memory& memory)
        : grid_(grid), update_(update), reach_(update.weno_speed ? weno_reach : 1),
          margin_(Dimension == 3 ? reach_ : 0), depth_(2 * reach_ + 1), row_(grid.strides()[1]),
          tile_rows_(Dimension == 3 ? rows_in_tile(grid) : 1), layer_rows_(tile_rows_ + 2 * margin_),
          edges_(update.viscosity, tile_rows_ + 1, memory.edges) {
        const int seam_rows = (grid.local().extent(last) + 2 * reach_) * margin_ * Dimension;
        const int ring_rows = depth_ * layer_rows_ * Dimension;
        if (memory.ring.data() == nullptr) {
            memory.ring = ScalarField(Layout({{}, {static_cast<int>(row_), 2 + ring_rows + seam_rows, 1}}, 2, 0));
        }
        ring_ = memory.ring.data() + row_;
        seam_ = ring_ + ring_rows * row_;
    }

    /// Returns the peak of each component, if it comes by it.
    std::optional<Vector> run() {
        const Box& local = grid_.local();
        for (int low = local.low[1]; low < (Dimension == 3 ? local.high[1] : local.low[1] + 1); low += tile_rows_) {
            tile_ = local;
            if constexpr (Dimension == 3) {
                tile_.low[1] = low;
                tile_.high[1] = std::min(low + tile_rows_, local.high[1]);
            }
            for (int layer = local.low[last] - reach_; layer < local.high[last] + reach_; ++layer) {
                take_layer(layer);
            }
        }
        if (update_.weno_speed) {
            return std::nullopt;
        }
        const auto peak = [&](int c) { return numerics::value_of(std::ranges::max(peaks_[c])); };
        return Vector{peak(0), peak(1), peak(2)};
    }

private:
    static constexpr int last = Dimension - 1;

    /// The extrapolated velocity around a row.
    template <int Reach>
    struct Around {
        std::array<const double*, 2 * Reach + 1> layers;
        Index row;

        [[nodiscard]] const double* shifted(int c, Offset by) const {
            const int across = Dimension == 3 ? by.cells[1] : 0;
            return layers[Reach + by.cells[last]] + (across * Dimension + c) * row + by.cells[0];
        }

        /// The velocity as the rates want it, around face `i` of the row.
        [[nodiscard]] auto face(Index i) const {
            return [this, i](int c, Offset at) { return shifted(c, at)[i]; };
        }
    };

    /// The ring and the rows that pass through it should fit in about half a megabyte.
    [[nodiscard]] int rows_in_tile(const Grid& grid) const {
        constexpr Index cached_values = 64000;
        const int most =
            static_cast<int>(std::max<Index>(cached_values / (grid.strides()[1] * Dimension * (depth_ + 4)), 8));
        const int tiles = (grid.local().extent(1) + most - 1) / most;
        return (grid.local().extent(1) + tiles - 1) / tiles;
    }

    /// Component 0 of a row of the ring. The others follow it.
    [[nodiscard]] double* ring_row(int layer, const Cell& first) const {
        const Index slot = (layer - grid_.local().low[last] + reach_) % depth_;
        return ring_ +
               (slot * layer_rows_ + (Dimension == 3 ? first[1] - tile_.low[1] + margin_ : 0)) * Dimension * row_;
    }

    /// Extrapolates a layer into the ring, and advances the layer that this completes. The two go row by row together,
    /// so that the next rows arrive from memory while the arithmetic is done.
    void take_layer(int layer) {
        Box incoming = tile_.layer(last, layer);
        incoming.low[1] -= margin_;
        incoming.high[1] += margin_;
        // The rows just below a tile were overwritten with the tile before, which left their extrapolated values here.
        const Index seam_values = Index{margin_} * Dimension * row_;
        double* const seam = seam_ + (layer - tile_.low[last] + reach_) * seam_values - reach_;
        if (Dimension == 3 && tile_.low[1] > grid_.local().low[1]) {
            std::copy_n(seam, seam_values, ring_row(layer, incoming.low) - reach_);
            incoming.low[1] += margin_;
        }

        const Box complete = layer - reach_ < tile_.low[last] ? Box{} : tile_.layer(last, layer - reach_);
        const bool varies = !complete.empty() && varies_near(complete);
        vectorized([&] {
            for_each_row(incoming, [&](Cell first, int length) {
                extrapolate(first, length);
                first[last] -= reach_;
                first[1] -= margin_;
                if (complete.contains(first)) {
                    advance(first, length, varies);
                }
            });
        });
        if (update_.weno_speed) {
            convect_upwind(complete, *update_.weno_speed);
        }
        if constexpr (Dimension == 3) {
            std::copy_n(ring_row(layer, {0, tile_.high[1] - margin_, 0}) - reach_, seam_values, seam);
        }
    }

    void extrapolate(const Cell& first, int length) {
        const Index begin = grid_.index(first);
        const std::array u{update_.velocity[0].data(), update_.velocity[1].data(), update_.velocity[2].data()};
        const std::array older{update_.older[0].data(), update_.older[1].data(), update_.older[2].data()};
        const auto cell = [&, v = ring_row(first[last], first), w = update_.w, row = row_](Index i) {
            for_each_axis<Dimension>(
                [&](auto c) { v[c * row + i] = u[c][begin + i] + w * (u[c][begin + i] - older[c][begin + i]); });
        };
        // The halo before the row goes alone, so that the rest is aligned.
        for (Index i = -reach_; i < 0; ++i) {
            cell(i);
        }
        const Index end = length + reach_;
#pragma GCC ivdep
        for (Index i = 0; i < end; ++i) {
            cell(i);
        }
    }

    /// Whether a material differs from its background anywhere near a layer of the tile.
    [[nodiscard]] bool varies_near(const Box& rows) const {
        bool varies = false;
        for_each_row(rows.grown(1, Dimension), [&](const Cell& first, int) {
            varies |= !update_.density.stretch(first).empty() || !update_.viscosity.stretch(first).empty();
        });
        return varies;
    }

    void advance(const Cell& first, int length, bool varies) {
        Stretch near;
        if (varies) {
            near = numerics::varying_near(update_.density, first, length);
            near.cover(numerics::varying_near(update_.viscosity, first, length));
        }
        // Whole registers keep the loads of all three parts of the row aligned.
        const int begin = near.empty() ? length : (near.low - first[0]) / lanes * lanes;
        const int end = near.empty() ? length : std::min((near.high - first[0] + lanes - 1) / lanes * lanes, length);
        const Around<1> velocity = around<1>(first);
        for (Stretch part{0, begin}; part.low < length; part = {std::max(end, part.high), length}) {
            for_each_axis<Dimension>([&](auto c) { advance_uniform<c>(velocity, first, part); });
        }
        if (begin < end) {
            // For each axis, the edges of the cells one step back along it. Along x those are this row's own.
            std::array<const double*, Dimension> edges{};
            for (int axis = last; axis >= 0; --axis) {
                edges[axis] = edges_.row({first[0], first[1] - (axis == 1 ? 1 : 0), first[2] - (axis == 2 ? 1 : 0)},
                                         {begin, end});
            }
            for_each_axis<Dimension>([&](auto c) { advance_varying<c>(velocity, edges, first, {begin, end}); });
        }
    }

    template <int Reach>
    [[nodiscard]] Around<Reach> around(const Cell& first) const {
        Around<Reach> velocity{{}, row_};
        for (int n = 0; n <= 2 * Reach; ++n) {
            velocity.layers[n] = ring_row(first[last] + n - Reach, first);
        }
        return velocity;
    }

    /// Updates component C on part of a row. `pull(u, i)` is dt times the acceleration by all but convection.
    template <int C, class Pull>
    void advance_faces(const Around<1> velocity, const Cell& first, Stretch part, Pull pull) {
        const double* const now = &update_.velocity[C].at(first);
        double* const next = &update_.older[C].at(first);
        const double quarter_courant = update_.weno_speed ? 0 : 0.25 * update_.dt / grid_.spacing();
        const Index ahead = reach_ * grid_.strides()[last] + (margin_ + 2) * row_;
        std::array<numerics::Magnitude, lanes>& peaks = peaks_[C];
        for (Index chunk = part.low; chunk < part.high; chunk += lanes) {
            // The row that is extrapolated two rows from now arrives from memory while this keeps the arithmetic units
            // busy.
            __builtin_prefetch(now + chunk + ahead, 0, 2);
            __builtin_prefetch(next + chunk + ahead, 0, 2);
            const Index count = part.high - chunk;
#pragma GCC ivdep
#pragma GCC unroll 1
            for (Index lane = 0; lane < lanes; ++lane) {
                const Index i = chunk + lane;
                const auto u = velocity.face(i);
                double outflow = 0;
                for_each_axis<Dimension>(
                    [&](auto a) { outflow += central_flux(u, C, a, here()) - central_flux(u, C, a, -e(a)); });
                const double value = now[i] + (pull(u, i) - quarter_courant * outflow);
                const double old = next[i];
                next[i] = lane < count ? value : old;
                peaks[lane] = numerics::larger(peaks[lane], numerics::magnitude(lane < count ? value : 0.0));
            }
        }
    }

    /// Upwind convection costs far more than the pass over memory, so it follows on its own, a side at a time.
    void convect_upwind(const Box& rows, double speed) {
        vectorized([&, speed, courant = update_.dt / grid_.spacing()] {
            for_each_row(rows, [&](const Cell& first, int length) {
                const auto velocity = around<weno_reach>(first);
                for (int c = 0; c < Dimension; ++c) {
                    double* const next = &update_.older[c].at(first);
                    for (int side = 0; side < 2 * Dimension; ++side) {
                        const int a = side / 2;
                        const Offset at = e(a) * -(side % 2);
                        const double outward = side % 2 == 0 ? courant : -courant;
                        const WenoFlux flux(
                            [&](int component, Offset by) { return velocity.shifted(component, at + by); }, c, a,
                            speed);
#pragma GCC ivdep
                        for (Index i = 0; i < length; ++i) {
                            next[i] -= outward * flux(i);
                        }
                    }
                }
            });
        });
    }

    /// With one viscosity, and a solenoidal velocity, the viscous term is a Laplacian.
    template <int C>
    void advance_uniform(const Around<1>& velocity, const Cell& first, Stretch part) {
        const double h = grid_.spacing();
        const double rho = update_.density.background();
        const double diffusion = update_.dt * update_.viscosity.background() / (rho * h * h);
        const double push = update_.dt * (update_.gravity[C] + update_.force[C] / rho);
        advance_faces<C>(velocity, first, part, [=](const auto& u, Index) {
            double laplacian = -2 * Dimension * u(C, here());
            for_each_axis<Dimension>([&](auto a) { laplacian += u(C, e(a)) + u(C, -e(a)); });
            return diffusion * laplacian + push;
        });
    }

    template <int C>
    void advance_varying(const Around<1>& velocity, const std::array<const double*, Dimension> edges, const Cell& first,
                         Stretch part) {
        const double* const rho_excess = &update_.density.excess().at(first);
        const double* const mu_excess = &update_.viscosity.excess().at(first);
        const double rho = update_.density.background();
        const double mu = update_.viscosity.background();
        const Index s = grid_.strides()[C];
        const Index pitch = edges_.pitch();
        const double diffusion = update_.dt / (grid_.spacing() * grid_.spacing());
        const double force = update_.dt * update_.force[C];
        const double fall = update_.dt * update_.gravity[C];
        advance_faces<C>(velocity, first, part, [=](const auto& u, Index i) {
            double net_stress = 0;
            for_each_axis<Dimension>([&](auto a) {
                const Index edge = EdgeViscosity<Dimension>::plane_of(a, C) * pitch + i;
                const double upper = a == C ? mu + mu_excess[i + s] : edges[0][edge];
                const double lower = a == C ? mu + mu_excess[i] : edges[a][edge - (a == 0 ? 1 : 0)];
                net_stress += upper * strain(u, C, a, here()) - lower * strain(u, C, a, -e(a));
            });
            return (diffusion * net_stress + force) / (rho + face_mean(rho_excess, i, s)) + fall;
        });
    }

    const Grid& grid_;
    const Update& update_;
    int reach_;
    /// The rows that a layer has on either side of its tile, and the layers in the ring.
    int margin_;
    int depth_;
    Index row_;
    int tile_rows_;
    int layer_rows_;
    EdgeViscosity<Dimension> edges_;
    double* ring_;
    double* seam_;
    Box tile_;
    std::array<std::array<numerics::Magnitude, lanes>, 3> peaks_{};
};

} // namespace meniscus::momentum
