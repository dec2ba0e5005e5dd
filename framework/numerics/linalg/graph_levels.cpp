#include "graph_levels.hpp"

#include <meniscus/discrete/geometry.hpp>

#include <numeric>

namespace meniscus::linalg::detail {
namespace {

/// A level this small is solved directly, and each rank has the whole of one that is ten times larger.
constexpr double most_direct_nodes = 400;
/// A coarse edge is twice as long as the edges that it is the sum of. The way to a Dirichlet value grows by less.
constexpr double weight_factor = 0.5;
constexpr double shift_factor = 0.6;

} // namespace

GraphLevels::Level::Level(Coarsening from_finer)
    : from(std::move(from_finer)), inverse(from.coarse.places.size()),
      x(inverse.size() + from.coarse.ghost_ranks.size()), b(inverse.size()), spare(x.size()) {}

GraphLevels::GraphLevels(const Grid& grid, const ScalarField& is_node, const VectorField& is_edge)
    : grid_(grid), jacobi_weights_(laplacian_weights(grid.dimension())) {
    // Each node's number from 1, and its rank.
    ScalarField number(grid.layout());
    ScalarField owner(grid.layout());
    std::vector<Cell> places;
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (is_node.at(cell) > 0) {
            cells_.push_back(grid.index(cell));
            places.push_back(cell);
            number.at(cell) = static_cast<double>(places.size());
            owner.at(cell) = grid.ranks().rank();
        }
    });
    discrete::exchange_across_faces(grid, number);
    discrete::exchange_across_faces(grid, owner);

    std::vector<Graph::Entry> entries;
    for (int node = 0; node < std::ssize(cells_); ++node) {
        for (int side = 0; side < 2 * grid.dimension(); ++side) {
            const Index next = cells_[node] + (2 * (side % 2) - 1) * grid.strides()[side / 2];
            const Index face = std::min(next, cells_[node]);
            if (is_edge[side / 2][face] > 0 && number[next] > 0) {
                edges_[side / 2].push_back({face, static_cast<int>(entries.size())});
                entries.push_back({node, static_cast<int>(owner[next]), static_cast<int>(number[next]) - 1});
            } else if (is_edge[side / 2][face] > 0) {
                dirichlet_edges_[side / 2].push_back({face, node});
            }
        }
    }
    add_levels(Graph(grid.ranks(), std::move(places), entries));
    Coarsening& first = levels_.front().from;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        std::ranges::for_each(edges_[axis], [&](Source& edge) { edge.target = first.entries[edge.target]; });
        std::ranges::for_each(dirichlet_edges_[axis], [&](Source& edge) { edge.target = first.parents[edge.target]; });
        std::erase_if(edges_[axis], [](const Source& edge) { return edge.target < 0; });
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

void GraphLevels::set_coefficients(const VectorField& weights, const ScalarField* shift) {
    for (Level& level : levels_) {
        std::ranges::fill(level.from.coarse.weights, 0);
        std::ranges::fill(level.from.coarse.shifts, 0);
    }
    Coarsening& first = levels_.front().from;
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        for (const auto [face, entry] : edges_[axis]) {
            first.coarse.weights[entry] += weight_factor * weights[axis][face];
        }
        for (const auto [face, node] : dirichlet_edges_[axis]) {
            first.coarse.shifts[node] += shift_factor * weights[axis][face];
        }
    }
    for (std::size_t node = 0; node < cells_.size() && shift != nullptr; ++node) {
        first.coarse.shifts[first.parents[node]] += shift_factor * (*shift)[cells_[node]];
    }
    finish(0, grid_.ranks());
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        const Graph& fine = levels_[depth - 1].from.coarse;
        auto& [parents, entries, coarse] = levels_[depth].from;
        for (std::size_t entry = 0; entry < entries.size(); ++entry) {
            if (entries[entry] >= 0) {
                coarse.weights[entries[entry]] += weight_factor * fine.weights[entry];
            }
        }
        for (std::size_t node = 0; node < parents.size(); ++node) {
            coarse.shifts[parents[node]] += shift_factor * fine.shifts[node];
        }
        finish(depth, fine.ranks);
    }
    direct_.value().factor(levels_.back().from.coarse);
}

void GraphLevels::finish(std::size_t depth, const Ranks& fine_ranks) {
    Graph& graph = levels_[depth].from.coarse;
    if (graph.ranks.count() < fine_ranks.count()) {
        fine_ranks.sum(graph.weights);
        fine_ranks.sum(graph.shifts);
    }
    for (int node = 0; node < graph.nodes(); ++node) {
        graph.shifts[node] = std::max(graph.shifts[node], 0.0);
        const double diagonal = graph.diagonal(node);
        levels_[depth].inverse[node] = diagonal > 0 ? 1 / diagonal : 0;
    }
}

void GraphLevels::restrict_from_grid(const ScalarField& residual) {
    Level& first = levels_.front();
    std::ranges::fill(first.b, 0);
    for (std::size_t node = 0; node < cells_.size(); ++node) {
        first.b[first.from.parents[node]] += residual[cells_[node]];
    }
    if (first.from.coarse.ranks.count() < grid_.ranks().count()) {
        grid_.ranks().sum(first.b);
    }
}

void GraphLevels::add_to_grid(ScalarField& x) const {
    const Level& first = levels_.front();
    for (std::size_t node = 0; node < cells_.size(); ++node) {
        x[cells_[node]] += first.x[first.from.parents[node]];
    }
}

template <class Body>
void GraphLevels::Level::for_each_residual(Body body) {
    const Graph& graph = from.coarse;
    graph.exchange(x);
    for (int node = 0; node < graph.nodes(); ++node) {
        double residual = b[node] - graph.shifts[node] * x[node];
        for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
            residual += graph.weights[entry] * (x[graph.targets[entry]] - x[node]);
        }
        body(node, residual);
    }
}

void GraphLevels::smooth_from_zero(std::size_t depth, double weight) {
    Level& level = levels_[depth];
    for (std::size_t node = 0; node < level.b.size(); ++node) {
        level.x[node] = weight * level.inverse[node] * level.b[node];
    }
}

void GraphLevels::smooth(std::size_t depth, double weight) {
    Level& level = levels_[depth];
    level.for_each_residual(
        [&](int node, double r) { level.spare[node] = level.x[node] + weight * level.inverse[node] * r; });
    std::swap(level.x, level.spare);
}

void GraphLevels::restrict_residual(std::size_t depth) {
    const Ranks& ranks = levels_[depth].from.coarse.ranks;
    Level& next = levels_[depth + 1];
    std::ranges::fill(next.b, 0);
    levels_[depth].for_each_residual([&](int node, double r) { next.b[next.from.parents[node]] += r; });
    if (next.from.coarse.ranks.count() < ranks.count()) {
        ranks.sum(next.b);
    }
}

void GraphLevels::add_correction(std::size_t depth) {
    const Level& next = levels_[depth + 1];
    for (std::size_t node = 0; node < next.from.parents.size(); ++node) {
        levels_[depth].x[node] += next.x[next.from.parents[node]];
    }
}

bool GraphLevels::solve_coarsest() {
    direct_.value().solve(levels_.back().b, levels_.back().x);
    return true;
}

} // namespace meniscus::linalg::detail
