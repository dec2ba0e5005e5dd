#include "cut_distances.hpp"

#include <meniscus/numerics/detail/eikonal.hpp>
#include <meniscus/numerics/pieces.hpp>

namespace meniscus::breakup {
namespace {

struct Unknown {
    double* phi;
    const Strides* strides;
    double next;
};

double upwind_distance(const double* phi, const Strides& strides, int dimension, double h) {
    std::array<numerics::detail::UpwindDifference, 3> differences;
    for (int axis = 0; axis < dimension; ++axis) {
        differences[axis].root = std::min(phi[-strides[axis]], phi[strides[axis]]) / h;
    }
    return h * numerics::detail::solve_eikonal(differences);
}

} // namespace

// Jacobi's iterations have no order, so they are the same on any ranks.
void extend_distances(const Grid& grid, LevelSets& level_sets, const std::set<int>& droplets) {
    const double h = grid.spacing();
    const double band = level_sets.band();
    std::vector<Unknown> unknowns;
    for (const int droplet : droplets) {
        for (Patch& patch : level_sets.patches_of(droplet)) {
            for_each_in(patch.box(), [&](const Cell& cell) {
                if (double& phi = patch.phi.at(cell); phi >= band) {
                    unknowns.push_back({&phi, &patch.strides(), band});
                }
            });
        }
    }
    // Each carries the distance one cell further along the axes. The margin keeps round-off from adding one.
    constexpr double margin = 0.01;
    const auto iterations = static_cast<int>(std::sqrt(grid.dimension()) * band / h + (1 - margin));
    for (int iteration = 0; iteration < iterations; ++iteration) {
        for (Unknown& cell : unknowns) {
            // A cell that was outside stays so.
            cell.next = std::clamp(upwind_distance(cell.phi, *cell.strides, grid.dimension(), h), 0.05 * h, band);
        }
        for (const Unknown& cell : unknowns) {
            *cell.phi = cell.next;
        }
        numerics::exchange_chosen(level_sets, [&](int droplet) { return droplets.contains(droplet); });
    }
    level_sets.refit();
}

} // namespace meniscus::breakup
