#include "totals.hpp"

#include <meniscus/device.hpp>

#include <set>

namespace meniscus::surfactant {
namespace {

/// A larger factor would heap up, on a trace of coverage, what a piece that vanished has left.
constexpr double most_factor = 1.5;

} // namespace

std::optional<double> fed_coverage(const Grid& grid, const LevelSets& level_sets, int droplet) {
    double sum = 0;
    int count = 0;
    for (std::size_t n = 0; grid.device() != nullptr && n < grid.device()->openings.size(); ++n) {
        if (const std::optional<double> coverage = grid.device()->openings[n].coverage;
            coverage && is_fed(level_sets, droplet, n)) {
            sum += *coverage;
            ++count;
        }
    }
    return count > 0 ? std::optional(sum / count) : std::nullopt;
}

Restoration restoration(const Grid& grid, const LevelSets& level_sets, int droplet, const numerics::SurfaceSums& sums,
                        double& total) {
    if (sums.area < grid.cell_volume() / grid.spacing()) {
        return {};
    }
    const std::optional<double> fed = fed_coverage(grid, level_sets, droplet);
    if (fed) {
        total = *fed * sums.area;
    } else if (reaches(grid, level_sets.bounds(droplet), SideType::outflow, 2)) {
        total = std::max(sums.integral, 0.0);
    }
    const double most = fed ? 1 : most_factor;
    if (sums.integral > 0 && total <= most * sums.integral) {
        return {total / sums.integral, 0};
    }
    return {most, (total - most * sums.integral) / sums.area};
}

double sum_of(const Grid& grid, const LevelSets& level_sets, const ByDroplet<double>& totals) {
    double sum = 0;
    for (const auto& [droplet, total] : totals) {
        sum += level_sets.leads(droplet) ? total : 0;
    }
    return grid.ranks().sum(sum);
}

void share_among_pieces(const Grid& grid, const LevelSets& level_sets, const BandField& coverage,
                        ByDroplet<double>& totals) {
    ByDroplet<std::set<int>> families;
    for (const Event& event : level_sets.events()) {
        if (event.kind == Event::Kind::split) {
            families[event.other].insert({event.other, event.droplet});
        }
    }
    if (families.empty()) {
        return;
    }
    const std::vector<double> due = level_sets.gather_rows(totals);
    const auto sums = level_sets.gather_rows(numerics::surface_sums(grid, level_sets, coverage));
    const auto found_on = [&](int piece) { return std::max(sums[level_sets.row_of(piece)].integral, 0.0); };
    for (auto& [parent, pieces] : families) {
        std::erase_if(pieces, [&](int piece) { return !std::ranges::binary_search(level_sets.listed(), piece); });
        double total = 0;
        double found = 0;
        for (const int piece : pieces) {
            total += due[level_sets.row_of(piece)];
            found += found_on(piece);
        }
        for (const int piece : pieces) {
            if (found > 0 && totals.contains(piece)) {
                totals[piece] = total * found_on(piece) / found;
            }
        }
    }
}

} // namespace meniscus::surfactant
