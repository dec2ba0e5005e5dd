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
          margin_(Dimension == 3 ? reach_ : 0), depth_(2 * reach_ + 1),
          row_(Index{(grid.local().extent(0) + reach_ + lanes - 1) / lanes + 1} * lanes),
          tile_rows_(Dimension == 3 ? rows_in_tile(grid) : 1), layer_rows_(tile_rows_ + 2 * margin_),
          edges_(update.viscosity, tile_rows_ + 1, memory.edges) {
        const int seam_rows = (grid.local().extent(last) + 2 * reach_) * margin_ * Dimension;
        const int ring_rows = depth_ * layer_rows_ * Dimension;
        if (memory.ring.data() == nullptr) {
            memory.ring = ScalarField(Layout({{}, {static_cast<int>(row_), 2 + ring_rows + seam_rows, 1}}, 2, 0));
        }
        for (int n = 0; n < depth_; ++n) {
            layers_[n] = memory.ring.data() + (1 + n * layer_rows_ * Dimension) * row_;
        }
        seam_ = layers_[0] + ring_rows * row_;

        const double rho = update.density.background();
        diffusion_ = update.dt * update.viscosity.background() / (rho * grid.spacing() * grid.spacing());
        for (int c = 0; c < Dimension; ++c) {
            push_[c] = update.dt * (update.gravity[c] + update.force[c] / rho);
        }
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

    /// The ring and the rows that pass through it should fit in well under half a megabyte.
    [[nodiscard]] int rows_in_tile(const Grid& grid) const {
        constexpr Index cached_values = 46000;
        const int most =
            static_cast<int>(std::max<Index>(cached_values / (grid.strides()[1] * Dimension * (depth_ + 4)), 8));
        const int tiles = (grid.local().extent(1) + most - 1) / most;
        return (grid.local().extent(1) + tiles - 1) / tiles;
    }

    /// Component 0 of a row of the ring, `above` layers from the one that is being advanced. The others follow it.
    [[nodiscard]] double* ring_row(int above, const Cell& first) const {
        return layers_[reach_ + above] + (Dimension == 3 ? first[1] - tile_.low[1] + margin_ : 0) * Dimension * row_;
    }

    /// Extrapolates a layer into the ring, and advances the layer that this completes. Taking the two in turn leaves
    /// the processor only six long streams from memory to foresee; mixing them row by row is slower.
    void take_layer(int layer) {
        std::rotate(layers_.begin(), layers_.begin() + 1, layers_.begin() + depth_);
        Box incoming = tile_.layer(last, layer);
        incoming.low[1] -= margin_;
        incoming.high[1] += margin_;
        // The rows just below a tile were overwritten with the tile before, which left their extrapolated values here.
        const Index seam_values = Index{margin_} * Dimension * row_;
        double* const seam = seam_ + (layer - tile_.low[last] + reach_) * seam_values - lanes;
        if (Dimension == 3 && tile_.low[1] > grid_.local().low[1]) {
            std::copy_n(seam, seam_values, ring_row(reach_, incoming.low) - lanes);
            incoming.low[1] += margin_;
        }

        const Box complete = layer - reach_ < tile_.low[last] ? Box{} : tile_.layer(last, layer - reach_);
        const bool varies = !complete.empty() && varies_near(complete);
        vectorized([&] { for_each_row(incoming, [&](const Cell& first, int length) { extrapolate(first, length); }); });
        vectorized(
            [&] { for_each_row(complete, [&](const Cell& first, int length) { advance(first, length, varies); }); });
        if (update_.weno_speed) {
            convect_upwind(complete, *update_.weno_speed);
        }
        if constexpr (Dimension == 3) {
            std::copy_n(ring_row(reach_, {0, tile_.high[1] - margin_, 0}) - lanes, seam_values, seam);
        }
    }

    void extrapolate(const Cell& first, int length) {
        const Index begin = grid_.index(first);
        const std::array u{update_.velocity[0].data(), update_.velocity[1].data(), update_.velocity[2].data()};
        const std::array older{update_.older[0].data(), update_.older[1].data(), update_.older[2].data()};
        double* const v = ring_row(reach_, first);
        const double w = update_.w;
        const Index row = row_;
        // Whole registers, from the one that holds the halo before the row.
        for (Index chunk = -lanes; chunk < length + reach_; chunk += lanes) {
#pragma GCC ivdep
#pragma GCC unroll 1
            for (Index i = chunk; i < chunk + lanes; ++i) {
                for_each_axis<Dimension>(
                    [&](auto c) { v[c * row + i] = u[c][begin + i] + w * (u[c][begin + i] - older[c][begin + i]); });
            }
        }
    }

    /// Whether a material differs from its background anywhere near a layer of the tile.
    [[nodiscard]] bool varies_near(const Box& rows) const {
        bool varies = false;
        for (const MaterialField* material : {&update_.density, &update_.viscosity}) {
            for_each_row(intersection(rows.grown(1, Dimension), material->varying()),
                         [&](const Cell& first, int) { varies = varies || !material->stretch(first).empty(); });
        }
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
            advance_uniform(velocity, first, part);
        }
        if (begin < end) {
            // For each axis, the edges of the cells one step back along it. Along x those are this row's own.
            std::array<const double*, Dimension> edges{};
            for (int axis = last; axis >= 0; --axis) {
                edges[axis] = edges_.row({first[0], first[1] - (axis == 1 ? 1 : 0), first[2] - (axis == 2 ? 1 : 0)},
                                         {begin, end});
            }
            advance_varying(velocity, edges, first, {begin, end});
        }
    }

    template <int Reach>
    [[nodiscard]] Around<Reach> around(const Cell& first) const {
        Around<Reach> velocity{{}, row_};
        for (int n = 0; n <= 2 * Reach; ++n) {
            velocity.layers[n] = ring_row(n - Reach, first);
        }
        return velocity;
    }

    /// Updates part of a row. `pull(c, u, i)` is dt times component c of the acceleration by all but convection. The
    /// components go together, since they share most of their loads and half of their fluxes.
    template <class Pull>
    void advance_faces(const Around<1> velocity, const Cell& first, Stretch part, Pull pull) {
        std::array<const double*, Dimension> now{};
        std::array<double*, Dimension> next{};
        for_each_axis<Dimension>([&](auto c) {
            now[c] = &update_.velocity[c].at(first);
            next[c] = &update_.older[c].at(first);
        });
        const double quarter_courant = update_.weno_speed ? 0 : 0.25 * update_.dt / grid_.spacing();
        auto peaks = peaks_;
        for (Index chunk = part.low; chunk < part.high; chunk += lanes) {
            const Index count = part.high - chunk;
#pragma GCC ivdep
#pragma GCC unroll 1
            for (Index lane = 0; lane < lanes; ++lane) {
                const Index i = chunk + lane;
                const auto u = velocity.face(i);
                Vector value{};
                for_each_axis<Dimension>([&](auto c) {
                    double outflow = 0;
                    for_each_axis<Dimension>(
                        [&](auto a) { outflow += central_flux(u, c, a, here()) - central_flux(u, c, a, -e(a)); });
                    value[c] = now[c][i] + (pull(c, u, i) - quarter_courant * outflow);
                });
                for_each_axis<Dimension>([&](auto c) {
                    const double old = next[c][i];
                    next[c][i] = lane < count ? value[c] : old;
                    peaks[c][lane] =
                        numerics::larger(peaks[c][lane], numerics::magnitude(lane < count ? value[c] : 0.0));
                });
            }
        }
        peaks_ = peaks;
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
    void advance_uniform(const Around<1>& velocity, const Cell& first, Stretch part) {
        advance_faces(velocity, first, part, [diffusion = diffusion_, push = push_](auto c, const auto& u, Index) {
            double laplacian = -2 * Dimension * u(c, here());
            for_each_axis<Dimension>([&](auto a) { laplacian += u(c, e(a)) + u(c, -e(a)); });
            return diffusion * laplacian + push[c];
        });
    }

    void advance_varying(const Around<1>& velocity, const std::array<const double*, Dimension> edges, const Cell& first,
                         Stretch part) {
        const double* const rho_excess = &update_.density.excess().at(first);
        const double* const mu_excess = &update_.viscosity.excess().at(first);
        const double rho = update_.density.background();
        const double mu = update_.viscosity.background();
        const Strides s = grid_.strides();
        const Index pitch = edges_.pitch();
        const double dt = update_.dt;
        const double diffusion = dt / (grid_.spacing() * grid_.spacing());
        const Vector force{dt * update_.force[0], dt * update_.force[1], dt * update_.force[2]};
        const Vector fall{dt * update_.gravity[0], dt * update_.gravity[1], dt * update_.gravity[2]};
        advance_faces(velocity, first, part, [=](auto c, const auto& u, Index i) {
            const Index stride = c == 0 ? 1 : s[c];
            double net_stress = 0;
            for_each_axis<Dimension>([&](auto a) {
                const Index edge = EdgeViscosity<Dimension>::plane_of(a, c) * pitch + i;
                const double upper = a == c ? mu + mu_excess[i + stride] : edges[0][edge];
                const double lower = a == c ? mu + mu_excess[i] : edges[a][edge - (a == 0 ? 1 : 0)];
                net_stress += upper * strain(u, c, a, here()) - lower * strain(u, c, a, -e(a));
            });
            return (diffusion * net_stress + force[c]) / (rho + face_mean(rho_excess, i, stride)) + fall[c];
        });
    }

    const Grid& grid_;
    const Update& update_;
    int reach_;
    /// The rows that a layer has on either side of its tile, and the layers in the ring.
    int margin_;
    int depth_;
    /// From one row of the ring to the next: room for whole registers at both ends.
    Index row_;
    int tile_rows_;
    int layer_rows_;
    EdgeViscosity<Dimension> edges_;
    /// The ring, from its lowest layer up.
    std::array<double*, 2 * weno_reach + 1> layers_{};
    double* seam_;
    /// In the ambient fluid: nu dt / h^2, and dt times the acceleration by the forces.
    double diffusion_;
    Vector push_{};
    Box tile_;
    std::array<std::array<numerics::Magnitude, lanes>, 3> peaks_{};
};

} // namespace meniscus::momentum
