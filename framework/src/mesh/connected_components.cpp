#include <meniscus/connected_components.hpp>
#include <meniscus/records.hpp>

#include <algorithm>

namespace meniscus {

ConnectedComponents::ConnectedComponents(const Ranks& ranks, std::vector<Edge> edges) {
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    edges = join_records(ranks, edges);

    // Until the sets are joined, a node's label is its position among the nodes.
    for (const auto& [from, to] : edges) {
        labels_.insert({{from, 0}, {to, 0}});
    }
    int position = 0;
    for (auto& [node, label] : labels_) {
        label = position++;
    }
    DisjointSets sets(labels_.size());
    for (const auto& [from, to] : edges) {
        sets.join(labels_.at(from), labels_.at(to));
    }
    const std::vector<int> components = sets.labels();
    for (auto& [node, label] : labels_) {
        label = components[label];
        count_ = std::max(count_, label + 1);
    }
}

} // namespace meniscus
