#include <meniscus/numerics/moments.hpp>

#include <meniscus/numerics/wetting.hpp>

#include <numbers>
#include <utility>

namespace meniscus::numerics {
namespace {

// Where a droplet's sums stand in its part of the reduction.
constexpr std::size_t at_position = 1;
constexpr std::size_t at_velocity = 4;
constexpr std::size_t at_products = 7;
constexpr std::size_t sums_per_droplet = 16;

void row_fractions(const Patch& patch, const Cell& first, std::span<double> fractions) {
    with_dimension(patch.layout().dimension(), [&](auto dimension) {
        loops::for_each(fractions.size(), [=, phi = &patch.phi.at(first), s = patch.strides()](Index i) {
            fractions[i] = cut_cell<dimension>(phi + i, {1, s[1], s[2]}).fraction;
        });
    });
}

/// `sums` are in cells, counted from the cell `corner`.
Moments from_sums(const Grid& grid, const double* sums, const Cell& corner) {
    Moments result;
    if (sums[0] <= 0) {
        return result;
    }
    const double h = grid.spacing();
    const auto mean = [sums](std::size_t position) { return sums[position] / sums[0]; };
    result.volume = sums[0] * grid.cell_volume();
    for (int a = 0; a < grid.dimension(); ++a) {
        result.centroid[a] = grid.center(corner)[a] + h * mean(at_position + a);
        result.velocity[a] = mean(at_velocity + a);
        for (int b = 0; b < grid.dimension(); ++b) {
            // Lumping each cell's fluid at its centre adds h^2 / 12 to a variance (Sheppard's correction).
            const double lumped = mean(at_products + 3 * a + b) - mean(at_position + a) * mean(at_position + b);
            result.spread[a][b] = h * h * (lumped - (a == b ? 1.0 / 12 : 0));
        }
    }
    return result;
}

} // namespace

void for_each_inside(const Grid& grid, const LevelSets& level_sets,
                     const std::function<void(const Patch&, const Cell&, double)>& body) {
    const bool has_solids = solids_of(grid) != nullptr;
    std::vector<double> fractions;
    for (const Patch& patch : level_sets.patches()) {
        for_each_row(level_sets.bounds(patch, 2), [&](Cell cell, int length) {
            fractions.resize(length);
            row_fractions(patch, cell, fractions);
            for (const double fraction : fractions) {
                if (fraction > 0) {
                    body(patch, cell,
                         has_solids ? outside_solids(grid, patch, cell, {fraction, 0}).fraction : fraction);
                }
                ++cell[0];
            }
        });
    }
}

ByDroplet<Moments> moments(const Grid& grid, const LevelSets& level_sets, const VectorField* velocity) {
    ByDroplet<std::array<double, sums_per_droplet>> all;
    const Patch* last = nullptr;
    double* sums = nullptr;
    Cell corner{};
    for_each_inside(grid, level_sets, [&](const Patch& patch, const Cell& cell, double fraction) {
        if (std::exchange(last, &patch) != &patch) {
            sums = all[patch.droplet].data();
            corner = level_sets.bounds(patch.droplet).low;
        }
        const Cell place = patch.unwrapped(cell);
        const Index i = grid.index(cell);
        sums[0] += fraction;
        for (int a = 0; a < grid.dimension(); ++a) {
            const double moment = fraction * (place[a] - corner[a]);
            sums[at_position + a] += moment;
            if (velocity != nullptr) {
                sums[at_velocity + a] += fraction * face_mean((*velocity)[a], i, -grid.strides()[a]);
            }
            for (int b = 0; b < grid.dimension(); ++b) {
                sums[at_products + 3 * a + b] += moment * (place[b] - corner[b]);
            }
        }
    });
    level_sets.reduce(all);

    ByDroplet<Moments> result;
    for (const auto& [droplet, totals] : all) {
        result[droplet] = from_sums(grid, totals.data(), level_sets.bounds(droplet).low);
    }
    return result;
}

std::optional<double> symmetry_plane(const Grid& grid, const LevelSets& level_sets, int droplet, int axis) {
    for (int end = 0; end < 2; ++end) {
        if (grid.side(axis, end) == SideType::slip && level_sets.attached(droplet, axis, end)) {
            return grid.origin()[axis] + end * grid.whole().extent(axis) * grid.spacing();
        }
    }
    return std::nullopt;
}

int mirror_images(const Grid& grid, const LevelSets& level_sets, int droplet) {
    int images = 1;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        images *= symmetry_plane(grid, level_sets, droplet, axis) ? 2 : 1;
    }
    return images;
}

double equivalent_diameter(double volume, int dimension) {
    return std::pow(2 * dimension * volume / std::numbers::pi, 1.0 / dimension);
}

} // namespace meniscus::numerics
