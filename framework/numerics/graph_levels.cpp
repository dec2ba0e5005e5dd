#include "graph_levels.hpp"

#include <numeric>

namespace meniscus::numerics::detail {
namespace {

/// A level this small is solved directly, and each rank has the whole of one that is ten times larger.
constexpr double most_direct_nodes = 400;
/// A coarse link is twice as long as the links that it is the sum of. The way to a fixed value grows by less.
constexpr double link_factor = 0.5;
constexpr double leak_factor = 0.6;

} // namespace

GraphLevels::Level::Level(Coarsening from_finer)
    : from(std::move(from_finer)), inverse(from.coarse.places.size()),
      x(inverse.size() + from.coarse.ghost_ranks.size()), b(inverse.size()), spare(x.size()) {}

GraphLevels::GraphLevels(const Grid& grid, const Network& network, const VectorField& is_link) : grid_(grid) {
    // Each node's number from 1, and its rank.
    ScalarField number(grid.layout());
    ScalarField owner(grid.layout());
    std::vector<Cell> places;
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (network.is_node().at(cell) > 0) {
            cells_.push_back(grid.index(cell));
            places.push_back(cell);
            number.at(cell) = static_cast<double>(places.size());
            owner.at(cell) = grid.ranks().rank();
        }
    });
    network.exchange(number);
    network.exchange(owner);

    std::vector<Graph::Entry> entries;
    for (int node = 0; node < std::ssize(cells_); ++node) {
        for (int side = 0; side < 2 * grid.dimension(); ++side) {
            const Index next = cells_[node] + (2 * (side % 2) - 1) * grid.strides()[side / 2];
            const Index face = std::min(next, cells_[node]);
            if (is_link[side / 2][face] > 0 && number[next] > 0) {
                links_[side / 2].push_back({face, static_cast<int>(entries.size())});
                entries.push_back({node, static_cast<int>(owner[next]), static_cast<int>(number[next]) - 1});
            } else if (is_link[side / 2][face] > 0) {
                leaks_[side / 2].push_back({face, node});
            }
        }
    }
    add_levels(Graph(grid.ranks(), std::move(places), entries));
    Coarsening& first = levels_.front().from;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        std::ranges::for_each(links_[axis], [&](Source& link) { link.target = first.entries[link.target]; });
        std::ranges::for_each(leaks_[axis], [&](Source& leak) { leak.target = first.parents[leak.target]; });
        std::erase_if(links_[axis], [](const Source& link) { return link.target < 0; });
    }
    first.entries = {};
}

// A rank coarsens its own nodes for as long as no block crosses a cut.
void GraphLevels::add_levels(const Graph& finest) {
    int cuts = 0;
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        cuts = std::reduce(grid_.cuts(axis).begin(), grid_.cuts(axis).end() - 1, cuts, std::bit_or());
    }
    for (int block = 2;; block *= 2) {
        const bool is_last = block >= std::ranges::max(grid_.whole().high);
        Coarsening next(levels_.empty() ? finest : levels_.back().from.coarse, [&](double nodes) {
            return is_last || cuts % (2 * block) != 0 || nodes <= 10 * most_direct_nodes;
        });
        const Graph& graph = levels_.emplace_back(std::move(next)).from.coarse;
        if (is_last || (graph.ranks.count() == 1 && graph.nodes() <= most_direct_nodes)) {
            direct_.emplace(graph);
            return;
        }
    }
}

void GraphLevels::update(const Network& network, bool has_leaks) {
    for (Level& level : levels_) {
        std::ranges::fill(level.from.coarse.links, 0);
        std::ranges::fill(level.from.coarse.leaks, 0);
    }
    Coarsening& first = levels_.front().from;
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        for (const auto [face, entry] : links_[axis]) {
            first.coarse.links[entry] += link_factor * network.links[axis][face];
        }
        for (const auto [face, node] : leaks_[axis]) {
            first.coarse.leaks[node] += leak_factor * network.links[axis][face];
        }
    }
    for (std::size_t node = 0; node < cells_.size() && has_leaks; ++node) {
        first.coarse.leaks[first.parents[node]] += leak_factor * network.leaks[cells_[node]];
    }
    finish(0, grid_.ranks());
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        const Graph& fine = levels_[depth - 1].from.coarse;
        auto& [parents, entries, coarse] = levels_[depth].from;
        for (std::size_t entry = 0; entry < entries.size(); ++entry) {
            if (entries[entry] >= 0) {
                coarse.links[entries[entry]] += link_factor * fine.links[entry];
            }
        }
        for (std::size_t node = 0; node < parents.size(); ++node) {
            coarse.leaks[parents[node]] += leak_factor * fine.leaks[node];
        }
        finish(depth, fine.ranks);
    }
    direct_.value().factor(levels_.back().from.coarse);
}

void GraphLevels::finish(std::size_t depth, const Ranks& fine_ranks) {
    Graph& graph = levels_[depth].from.coarse;
    if (graph.ranks.count() < fine_ranks.count()) {
        fine_ranks.sum(graph.links);
        fine_ranks.sum(graph.leaks);
    }
    for (int node = 0; node < graph.nodes(); ++node) {
        graph.leaks[node] = std::max(graph.leaks[node], 0.0);
        const double diagonal = std::accumulate(graph.links.begin() + graph.starts[node],
                                                graph.links.begin() + graph.starts[node + 1], graph.leaks[node]);
        levels_[depth].inverse[node] = diagonal > 0 ? 1 / diagonal : 0;
    }
}

// The way up mirrors the way down, which makes it symmetric.
void GraphLevels::cycle(std::size_t depth) {
    Level& level = levels_[depth];
    if (depth + 1 == levels_.size()) {
        direct_.value().solve(level.b, level.x);
        return;
    }
    const Graph& graph = level.from.coarse;
    const auto for_each_residual = [&](auto body) {
        graph.exchange(level.x);
        const double* const x = level.x.data();
        for (int node = 0; node < graph.nodes(); ++node) {
            double residual = level.b[node] - graph.leaks[node] * x[node];
            for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
                residual += graph.links[entry] * (x[graph.targets[entry]] - x[node]);
            }
            body(node, residual);
        }
    };
    const auto smooth = [&](double weight) {
        for_each_residual(
            [&](int node, double r) { level.spare[node] = level.x[node] + weight * level.inverse[node] * r; });
        std::swap(level.x, level.spare);
    };
    const std::array weights = jacobi_weights(grid_.dimension());
    for (int node = 0; node < graph.nodes(); ++node) {
        level.x[node] = weights[0] * level.inverse[node] * level.b[node];
    }
    smooth(weights[1]);
    Level& next = levels_[depth + 1];
    std::ranges::fill(next.b, 0);
    for_each_residual([&](int node, double r) { next.b[next.from.parents[node]] += r; });
    if (next.from.coarse.ranks.count() < graph.ranks.count()) {
        graph.ranks.sum(next.b);
    }
    cycle(depth + 1);
    for (int node = 0; node < graph.nodes(); ++node) {
        level.x[node] += next.x[next.from.parents[node]];
    }
    smooth(weights[1]);
    smooth(weights[0]);
}

void GraphLevels::correct(const ScalarField& residual, ScalarField& x) {
    Level& first = levels_.front();
    const std::vector<int>& parents = first.from.parents;
    std::ranges::fill(first.b, 0);
    for (std::size_t node = 0; node < cells_.size(); ++node) {
        first.b[parents[node]] += residual[cells_[node]];
    }
    if (first.from.coarse.ranks.count() < grid_.ranks().count()) {
        grid_.ranks().sum(first.b);
    }
    cycle(0);
    for (std::size_t node = 0; node < cells_.size(); ++node) {
        x[cells_[node]] += first.x[parents[node]];
    }
}

} // namespace meniscus::numerics::detail
