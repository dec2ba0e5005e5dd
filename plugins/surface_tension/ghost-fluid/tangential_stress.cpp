#include "tangential_stress.hpp"

#include <meniscus/device.hpp>

namespace meniscus::tension {
namespace {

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

/// Negative if a cell's upper faces may lie in the layer.
template <int Dimension>
double beyond_layer(const double* phi, const Strides& s, double shift, double h) {
    double square = 0;
    for_each_axis<Dimension>([&](auto a) { square += (phi[s[a]] - phi[0]) * (phi[s[a]] - phi[0]); });
    const double reach = 2.2 + (phi[0] < 0 ? -shift : shift);
    return phi[0] * phi[0] - std::min(reach * reach * square, 15 * h * h);
}

} // namespace

void TangentialStress::find(const LevelSets& level_sets, const Patch& patch) {
    spans_.clear();
    with_dimension(grid_.dimension(), [&](auto dimension) {
        const auto may_be_in_layer = [dimension, phi = patch.phi.data(), s = patch.strides(), shift = layer_.shift(),
                                      h = grid_.spacing()](BandCell i) {
            return beyond_layer<dimension>(phi + i.index, {1, s[1], s[2]}, shift, h) < 0;
        };
        loops::compact_spans(loops::SpansWithin{patch.band, level_sets.bounds(patch, 4)}, spans_, may_be_in_layer,
                             loops::Uncached(patch.phi, 1));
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
            Box ghosts = intersection(spans_[n].box(), grid_.whole().layer(axis, place));
            if (!ghosts.empty()) {
                ghosts.low[axis] += 2 * (side % 2) - 1;
                spans_.push_back({patch.layout().index(ghosts.low), 0, ghosts.low, axis == 0 ? 1 : spans_[n].count});
            }
        }
    }
}

void TangentialStress::for_each_stencil(const std::function<void(const Box&)>& body) const {
    for (const Span& span : spans_) {
        body(span.box().grown(1, grid_.dimension()));
    }
}

Vector TangentialStress::compute(const Patch& patch, const double* sigma, double unit) {
    const std::array<double*, 3> forces = forces_.arrays<3>(spans_.size());
    const Vector sums = with_dimension(grid_.dimension(), [&](auto dimension) {
        constexpr int d = decltype(dimension)::value;
        const auto kernel = [=, phi = patch.phi.data(), strides = patch.strides(), layer = layer_,
                             h = grid_.spacing()](BandCell i) {
            const Strides s{1, strides[1], strides[2]};
            const double scale = beyond_layer<d>(phi + i.index, s, layer.shift(), h) < 0 ? 1 / h : 0.0;
            Vector jump{};
            for_each_axis<d>(
                [&](auto a) { jump[a] = force<d, a>(phi + i.index, sigma + i.index, s, layer, h) * scale; });
            for_each_axis<d>([&](auto a) { forces[a][i.slot] = unit * jump[a]; });
            return jump;
        };
        return loops::sum(spans_, kernel, loops::Uncached(sigma, patch.layout(), 1));
    });
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        const double* const f = forces[axis];
        jumps_[axis].clear();
        loops::compact_cells(
            std::span(spans_).first(own_), jumps_[axis], [f](BandCell i) { return f[i.slot] != 0; },
            [f](BandCell i, auto emit) {
                emit({i.grid_index, f[i.slot]});
            });
    }
    return sums;
}

} // namespace meniscus::tension
