/// A graph Laplacian as lists, for the coarse levels of graph_laplacian.hpp.
#pragma once

#include <meniscus/grid.hpp>

#include <functional>

namespace meniscus::linalg::detail {

/// The nodes of this rank, followed by the ghosts of other ranks' nodes that they have edges to.
struct Graph {
    struct Peer {
        int rank;
        /// The nodes that it has ghosts of, in rising order. Its own come in that order too.
        std::vector<int> sent;
        int first_ghost;
        int ghosts;
    };
    /// An entry for each end of an edge.
    struct Entry {
        int node;
        /// A node of `rank`.
        int rank;
        int target;
        auto operator<=>(const Entry&) const = default;
    };

    /// `entries` are sorted, and none is repeated.
    Graph(const Ranks& owners, std::vector<Cell> node_places, const std::vector<Entry>& entries);

    [[nodiscard]] int nodes() const { return static_cast<int>(places.size()); }
    /// Fills the ghosts' values.
    void exchange(std::vector<double>& values) const;

    /// This process alone, if each rank has the whole graph.
    Ranks ranks;
    /// The block of each node, in the cells of its level.
    std::vector<Cell> places;
    /// Where each node's entries begin, and then their number.
    std::vector<int> starts;
    std::vector<int> targets;
    std::vector<Peer> peers;
    /// By ghost.
    std::vector<int> ghost_ranks;

    /// By entry: the negatives of the off-diagonal values.
    std::vector<double> weights;
    /// By node: what the diagonal has beyond the sum of those.
    std::vector<double> shifts;
    [[nodiscard]] double diagonal(int node) const;
};

/// A graph's nodes, merged where edges join them within a block of two places along each axis.
struct Coarsening {
    /// `gathers` says, of the coarse nodes on all ranks together, whether each rank shall have them all.
    Coarsening(const Graph& fine, const std::function<bool(double)>& gathers);

    /// By fine node.
    std::vector<int> parents;
    /// By fine entry: the coarse one that it is part of, or -1.
    std::vector<int> entries;
    Graph coarse;

private:
    [[nodiscard]] Graph merge(const Graph& fine);
    void gather(const Ranks& ranks);
};

} // namespace meniscus::linalg::detail
