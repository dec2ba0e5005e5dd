#include <meniscus/numerics/geometry.hpp>

namespace meniscus::numerics {
namespace {

/// What the cuts of the band's cells add to a count of the cells with phi < 0.
template <int Dimension>
Cut cut_band(const Patch& patch) {
    Cut total{0, 0};
    vectorized([&patch, &total] {
        const Strides strides = patch.strides();
        std::array<double, lanes> fractions{};
        std::array<double, lanes> responses{};
        for (const Span& span : patch.band) {
            const double* const phi = &patch.phi[span.index];
            const Index count = span.count;
#pragma omp simd
            for (Index lane = 0; lane < lanes; ++lane) {
                const Cut cut = cut_cell<Dimension>(phi + lane, strides);
                const double excess = cut.fraction - (phi[lane] < 0 ? 1.0 : 0.0);
                fractions[lane] += lane < count ? excess : 0.0;
                responses[lane] += lane < count ? cut.response : 0.0;
            }
        }
        for (int lane = 0; lane < lanes; ++lane) {
            total.fraction += fractions[lane];
            total.response += responses[lane];
        }
    });
    return total;
}

/// The component along `axis` of the unit normal, on the upper face of the cell at `phi`.
double face_normal(const double* phi, const Layout& layout, int axis) {
    const double* const next = phi + layout.strides()[axis];
    const double along = next[0] - phi[0];
    double square = along * along;
    for (int other = 0; other < layout.dimension(); ++other) {
        if (other != axis) {
            const Index s = layout.strides()[other];
            const double across = 0.25 * (phi[s] - phi[-s] + next[s] - next[-s]);
            square += across * across;
        }
    }
    return square > 0 ? along / std::sqrt(square) : 0.0;
}

/// One face's share of the area, the integral of -n . grad(fraction). The fractions smear the interface over a cell,
/// and their difference over another along the axis; sharpening n by as much leaves an error of fourth order.
double face_area(const Patch& patch, Index face, int axis, double drop) {
    if (drop == 0) {
        return 0;
    }
    const Layout& layout = patch.layout();
    const double* const phi = &patch.phi[face];
    const double normal = face_normal(phi, layout, axis);
    double smear = 0;
    for (int other = 0; other < layout.dimension(); ++other) {
        const Index s = layout.strides()[other];
        const double second = face_normal(phi + s, layout, axis) + face_normal(phi - s, layout, axis) - 2 * normal;
        smear += other == axis ? 2 * second : second;
    }
    return (normal - smear / 24) * drop;
}

/// The area in a patch, in cell faces.
template <int Dimension>
double patch_area(const Grid& grid, const Patch& patch) {
    const double* const phi = patch.phi.data();
    const Strides strides = patch.strides();
    std::vector<double> own(patch.slots());
    std::vector<double> next(patch.slots());
    const auto fractions = [&](Index offset, std::vector<double>& slots) {
        gather_band(patch, slots.data(), [phi, strides, offset](BandCell cell) {
            return cut_cell<Dimension>(phi + cell.index + offset, strides).fraction;
        });
    };
    fractions(0, own);
    double area = 0;
    for (int axis = 0; axis < Dimension; ++axis) {
        fractions(strides[axis], next);
        std::size_t slot = 0;
        for (const Span& span : patch.band) {
            for (int lane = 0; lane < span.count; ++lane) {
                const Index i = span.index + lane;
                area += face_area(patch, i, axis, own[slot + lane] - next[slot + lane]);
                // The faces on the box's low sides are no cell's upper face.
                if (span.cell[axis] + (axis == 0 ? lane : 0) == 0 && !grid.periodic(axis)) {
                    const Index below = i - strides[axis];
                    area += face_area(patch, below, axis, inside_fraction(patch, below) - own[slot + lane]);
                }
            }
            slot += lanes;
        }
    }
    return area;
}

template <class Measure>
std::vector<double> sum_by_droplet(const Grid& grid, const LevelSets& level_sets, Measure measure) {
    std::vector<double> sums(level_sets.count());
    for (const Patch& patch : level_sets.patches()) {
        sums[patch.droplet] += measure(patch);
    }
    grid.ranks().sum(sums);
    return sums;
}

} // namespace

Cut cut_patch(const Patch& patch) {
    const double* const phi = patch.phi.data();
    Cut total = with_dimension(patch.layout().dimension(), [&](auto d) { return cut_band<d>(patch); });
    total.fraction += sum_over(patch.layout(), patch.box(), [phi](Index i) { return phi[i] < 0 ? 1.0 : 0.0; });
    return total;
}

std::vector<double> volumes(const Grid& grid, const LevelSets& level_sets) {
    return sum_by_droplet(grid, level_sets,
                          [&](const Patch& patch) { return cut_patch(patch).fraction * grid.cell_volume(); });
}

std::vector<double> areas(const Grid& grid, const LevelSets& level_sets) {
    return sum_by_droplet(grid, level_sets, [&](const Patch& patch) {
        const double faces = with_dimension(grid.dimension(), [&](auto d) { return patch_area<d>(grid, patch); });
        return faces * grid.cell_volume() / grid.spacing();
    });
}

} // namespace meniscus::numerics
