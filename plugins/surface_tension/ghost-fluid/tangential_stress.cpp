#include "tangential_stress.hpp"

#include <meniscus/device.hpp>
#include <meniscus/loops.hpp>

#include <numeric>

namespace meniscus::tension {
namespace {

using Lanes = std::array<double, lanes>;

/// The gradient, in cells, on the upper face along A of the cell at f.
template <int Dimension, int A>
Vector face_gradient(const double* f, const Strides& s) {
    Vector g{};
    for_each_axis<Dimension>([&](auto c) {
        g[c] = c == A ? f[s[A]] - f[0] : 0.25 * ((f[s[c]] - f[-s[c]]) + (f[s[A] + s[c]] - f[s[A] - s[c]]));
    });
    return g;
}

template <int Dimension, int A>
double face_laplacian(const double* f, const Strides& s) {
    double sum = -2 * Dimension * (f[0] + f[s[A]]);
    for_each_axis<Dimension>([&](auto c) { sum += (f[s[c]] + f[-s[c]]) + (f[s[A] + s[c]] + f[s[A] - s[c]]); });
    return 0.5 * sum;
}

/// h^2 f along A, on the upper face of the cell at `phi` and `sigma`.
template <int Dimension, int A>
double force(const double* phi, const double* sigma, const Strides& s, const numerics::StressLayer& layer, double h) {
    const Vector n = face_gradient<Dimension, A>(phi, s);
    const Vector g = face_gradient<Dimension, A>(sigma, s);
    const double per_slope = 1 / std::sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2] + 1e-12 * h * h);
    const double d = 0.5 * (phi[0] + phi[s[A]]) * per_slope;
    const double tangential = g[A] - n[A] * (n[0] * g[0] + n[1] * g[1] + n[2] * g[2]) * per_slope * per_slope;
    const double areas =
        std::min(std::max(1 - layer.shift() * face_laplacian<Dimension, A>(phi, s) * per_slope, 0.0), 2.0);
    const double weight = layer.weight(d) * areas;
    return weight > 0 ? weight * tangential : 0.0;
}

Box box_of(const Span& span) {
    return Box{{}, {span.count, 1, 1}}.shifted(span.cell);
}

/// Negative if a cell's upper faces may lie in the layer.
template <int Dimension>
double beyond_layer(const double* phi, const Strides& s, double shift, double h) {
    double square = 0;
    for_each_axis<Dimension>([&](auto a) { square += (phi[s[a]] - phi[0]) * (phi[s[a]] - phi[0]); });
    const double reach = 2.2 + (phi[0] < 0 ? -shift : shift);
    return phi[0] * phi[0] - std::min(reach * reach * square, 15 * h * h);
}

template <int Dimension>
bool may_be_in_layer(const double* phi, const Strides& s, double shift, double h) {
    double least = 0;
#pragma omp simd reduction(min : least)
    for (Index i = 0; i < lanes; ++i) {
        const double beyond = beyond_layer<Dimension>(phi + i, s, shift, h);
        least = beyond < least ? beyond : least;
    }
    return least < 0;
}

} // namespace

void TangentialStress::find(const LevelSets& level_sets, const Patch& patch) {
    spans_.clear();
    with_dimension(grid_.dimension(), [&](auto dimension) {
        vectorized([this, &patch, dimension, near = level_sets.bounds(patch, 4)] {
            const Strides s{1, patch.strides()[1], patch.strides()[2]};
            for (const Span& span : patch.band) {
                if (!intersection(near, box_of(span)).empty()) {
                    __builtin_prefetch(&patch.phi[span.index + 2 * s[dimension - 1] + lanes / 2]);
                    if (may_be_in_layer<dimension>(&patch.phi[span.index], s, layer_.shift(), grid_.spacing())) {
                        spans_.push_back(span);
                    }
                }
            }
        });
    });
    own_ = spans_.size();
    // Where a droplet slides along a wall, the wall bears a part of the stress.
    for (int side = 0; side < 2 * grid_.dimension(); ++side) {
        const int axis = side / 2;
        const int place = side % 2 * (grid_.whole().high[axis] - 1);
        if (grid_.side(axis, side % 2) != SideType::no_slip || contact_angle(level_sets, patch.droplet, side) < 180 ||
            !reaches_side(grid_, level_sets.bounds(patch.droplet), side, 2)) {
            continue;
        }
        for (std::size_t n = 0; n < own_; ++n) {
            Box ghosts = intersection(box_of(spans_[n]), grid_.whole().layer(axis, place));
            if (!ghosts.empty()) {
                ghosts.low[axis] += 2 * (side % 2) - 1;
                spans_.push_back({patch.layout().index(ghosts.low), 0, ghosts.low, axis == 0 ? 1 : spans_[n].count});
            }
        }
    }
}

void TangentialStress::for_each_stencil(const std::function<void(const Box&)>& body) const {
    for (const Span& span : spans_) {
        body(box_of(span).grown(1, grid_.dimension()));
    }
}

Vector TangentialStress::compute(const Patch& patch, const double* sigma, double unit) {
    Vector sums{};
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        jumps_[axis].resize(std::max(jumps_[axis].size(), own_ * lanes + 1));
    }
    with_dimension(grid_.dimension(), [&](auto dimension) {
        vectorized([&, dimension, sigma, layer = layer_, h = grid_.spacing(), unit] {
            const Strides s{1, patch.strides()[1], patch.strides()[2]};
            std::array<Lanes, 3> totals{};
            std::array<Jump*, 3> ends{jumps_[0].data(), jumps_[1].data(), jumps_[2].data()};
            for (std::size_t n = 0; n < spans_.size(); ++n) {
                const Span span = spans_[n];
                const double* const phi = &patch.phi[span.index];
                const double* const f = sigma + span.index;
                __builtin_prefetch(f + 2 * s[dimension - 1]);
                __builtin_prefetch(f + 2 * s[dimension - 1] + lanes);
                std::array<Lanes, 3> forces; // NOLINT(*-member-init): the loop sets them.
#pragma GCC ivdep
                for (Index i = 0; i < lanes; ++i) {
                    const double scale = beyond_layer<dimension>(phi + i, s, layer.shift(), h) < 0 ? 1 / h : 0.0;
                    Vector own{};
                    for_each_axis<dimension>(
                        [&](auto a) { own[a] = force<dimension, a>(phi + i, f + i, s, layer, h); });
                    for_each_axis<dimension>([&](auto a) {
                        const double jump = i < span.count ? own[a] * scale : 0.0;
                        totals[a][i] += jump;
                        forces[a][i] = unit * jump;
                    });
                }
                for (Index i = 0; i < lanes && n < own_; ++i) {
                    for_each_axis<dimension>([&](auto a) {
                        *ends[a] = {span.grid_index + i, forces[a][i]};
                        ends[a] += forces[a][i] != 0 ? 1 : 0;
                    });
                }
            }
            for (int axis = 0; axis < dimension; ++axis) {
                sums[axis] = std::accumulate(totals[axis].begin(), totals[axis].end(), 0.0);
                counts_[axis] = static_cast<std::size_t>(ends[axis] - jumps_[axis].data());
            }
        });
    });
    return sums;
}

} // namespace meniscus::tension
