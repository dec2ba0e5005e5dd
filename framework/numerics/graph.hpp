/// A network as lists, for the coarse levels of network.hpp.
#pragma once

#include <meniscus/grid.hpp>

#include <functional>

namespace meniscus::numerics::detail {

/// The nodes of this rank, followed by the ghosts of other ranks' nodes that they are linked to.
struct Graph {
    struct Peer {
        int rank;
        /// The nodes that it has ghosts of, in rising order. Its own come in that order too.
        std::vector<int> sent;
        int first_ghost;
        int ghosts;
    };
    /// An entry for each end of a link.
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

    std::vector<double> links;
    std::vector<double> leaks;
};

/// A graph's nodes, merged where they are linked within a block of two places along each axis.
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

/// Cholesky's factors of a small graph that one rank has whole, within the profile of a breadth-first order.
class Cholesky {
public:
    explicit Cholesky(const Graph& graph);
    /// One node of each connected set without a leak gets one, which fixes the set's level.
    void factor(const Graph& graph);
    void solve(const std::vector<double>& b, std::vector<double>& x);

private:
    /// Row n has the columns from `first_[n]` to n, from here on.
    [[nodiscard]] double* row(int n) { return &factors_[offsets_[n]] - first_[n]; }

    std::vector<int> order_;
    std::vector<int> position_;
    /// Where each connected set ends in that order.
    std::vector<int> ends_;
    std::vector<int> first_;
    std::vector<std::size_t> offsets_;
    /// With the inverses on the diagonal.
    std::vector<double> factors_;
    std::vector<double> work_;
};

} // namespace meniscus::numerics::detail
