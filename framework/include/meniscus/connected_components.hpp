/// The connected components of a graph, on one rank and over all ranks.
#pragma once

#include <meniscus/ranks.hpp>

#include <array>
#include <cstdint>
#include <map>
#include <memory>

namespace meniscus {

/// Union-find over the members 0 to `size` - 1, each of which starts alone.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t size);
    ~DisjointSets();

    /// The member that stands for a member's set, until the next `join`.
    [[nodiscard]] std::size_t root(std::size_t member);
    void join(std::size_t a, std::size_t b);

    /// For each member, the number of its set. They count from 0, in the order of their first members.
    [[nodiscard]] std::vector<int> labels();
    /// The members of each set, in rising order. The sets are in the order of their roots.
    [[nodiscard]] std::vector<std::vector<int>> groups();

private:
    struct Forest;

    std::size_t size_;
    std::unique_ptr<Forest> forest_;
};

/// The components of a graph whose edges are spread over the ranks. Every rank learns all of it, so a rank should
/// first merge what it can alone, and give a node for each of its `DisjointSets`.
class ConnectedComponents {
public:
    /// Any two numbers that mean the same on all ranks, such as a droplet and a cell.
    using Node = std::array<std::int64_t, 2>;
    using Edge = std::array<Node, 2>;

    /// All ranks call it. A node that may be alone needs an edge to itself.
    ConnectedComponents(const Ranks& ranks, std::vector<Edge> edges);

    [[nodiscard]] int count() const { return count_; }
    /// The components count from 0, in the order of their least nodes.
    [[nodiscard]] int of(const Node& node) const { return labels_.at(node); }

private:
    std::map<Node, int> labels_;
    int count_ = 0;
};

} // namespace meniscus
