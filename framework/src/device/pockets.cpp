#include "device/pockets.hpp"

#include "mesh/halo.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <map>

namespace meniscus::device {

int find_pockets(const Grid& grid, Device& device) {
    const Layout own(grid.local(), grid.dimension(), 0);
    const Layout whole(grid.whole(), grid.dimension(), 0);
    ScalarField& label = device.component = ScalarField(grid.layout());
    boost::disjoint_sets_with_storage<> sets(static_cast<std::size_t>(grid.local().cells()));
    const auto root = [&](const Cell& cell) { return sets.find_set(static_cast<std::size_t>(own.index(cell))); };

    // The open faces that lead to another rank, or around a period.
    std::vector<std::array<Cell, 2>> crossings;
    for_each_in(grid.local(), [&](const Cell& cell) {
        for (int side = 0; side < 2 * grid.dimension(); ++side) {
            const int axis = side / 2;
            Cell next = cell;
            next[axis] += 2 * (side % 2) - 1;
            if (device.aperture[axis].at(side % 2 == 0 ? next : cell) == 0 ||
                !(grid.periodic(axis) || grid.whole().contains(next))) {
                continue;
            }
            label.at(cell) = static_cast<double>(whole.index(cell) + 1);
            if (grid.local().contains(next)) {
                sets.link(root(cell), root(next));
            } else {
                crossings.push_back({cell, next});
            }
        }
    });

    // Each set takes the least label that it has or meets, until none changes.
    std::map<std::size_t, double> least;
    const auto for_each_fluid_cell = [&](auto body) {
        for_each_in(grid.local(), [&](const Cell& cell) { label.at(cell) > 0 ? body(cell) : void(); });
    };
    for_each_fluid_cell([&](const Cell& cell) { least.try_emplace(root(cell), label.at(cell)); });
    for (bool changed = true; grid.ranks().any(std::exchange(changed, false));) {
        for (const auto& [cell, next] : crossings) {
            label.at(cell) = least.at(root(cell));
        }
        fill_halo(grid, label, 1, Walls::untouched);
        for (const auto& [cell, next] : crossings) {
            double& mine = least.at(root(cell));
            changed = changed || label.at(next) < mine;
            mine = std::min(mine, label.at(next));
        }
    }

    std::vector<double> labels;
    std::ranges::transform(least, std::back_inserter(labels), [](const auto& set) { return set.second; });
    labels = grid.ranks().join(labels);
    std::ranges::sort(labels);
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    for_each_fluid_cell([&](const Cell& cell) {
        label.at(cell) = static_cast<double>(std::ranges::upper_bound(labels, least.at(root(cell))) - labels.begin());
    });
    grid.exchange(label, grid.layout().halo());
    return static_cast<int>(labels.size());
}

} // namespace meniscus::device
