#include "device/components.hpp"

#include "mesh/halo.hpp"

#include <meniscus/connected_components.hpp>

namespace meniscus::device {

int find_components(const Grid& grid, Device& device) {
    const Layout own(grid.local(), grid.dimension(), 0);
    const Layout whole(grid.whole(), grid.dimension(), 0);
    ScalarField& label = device.component = ScalarField(grid.layout());
    DisjointSets sets(static_cast<std::size_t>(grid.local().cells()));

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
                sets.join(own.index(cell), own.index(next));
            } else {
                crossings.push_back({cell, next});
            }
        }
    });

    // Each of this rank's sets is a node, which has the label of its first cell.
    const auto node_at = [&](const Cell& cell) {
        return ConnectedComponents::Node{0, static_cast<Index>(label.at(cell))};
    };
    std::map<std::size_t, double> first_labels;
    std::vector<ConnectedComponents::Edge> edges;
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (label.at(cell) > 0) {
            const auto [first, is_new] = first_labels.try_emplace(sets.root(own.index(cell)), label.at(cell));
            label.at(cell) = first->second;
            if (is_new) {
                edges.push_back({node_at(cell), node_at(cell)});
            }
        }
    });
    fill_halo(grid, label, 1, Walls::untouched);
    for (const auto& [cell, next] : crossings) {
        edges.push_back({node_at(cell), node_at(next)});
    }

    const ConnectedComponents components(grid.ranks(), std::move(edges));
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (label.at(cell) > 0) {
            label.at(cell) = components.of(node_at(cell)) + 1;
        }
    });
    grid.exchange(label, grid.layout().halo());
    return components.count();
}

} // namespace meniscus::device
