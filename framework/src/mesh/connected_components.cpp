#include <meniscus/connected_components.hpp>
#include <meniscus/records.hpp>

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>

namespace meniscus {

struct DisjointSets::Forest : boost::disjoint_sets_with_storage<> {
    using disjoint_sets_with_storage::disjoint_sets_with_storage;
};

DisjointSets::DisjointSets(std::size_t size) : size_(size), forest_(std::make_unique<Forest>(size)) {}
DisjointSets::~DisjointSets() = default;

std::size_t DisjointSets::root(std::size_t member) {
    return forest_->find_set(member);
}

void DisjointSets::join(std::size_t a, std::size_t b) {
    forest_->union_set(a, b);
}

std::vector<int> DisjointSets::labels() {
    std::vector<int> labels(size_, -1);
    int count = 0;
    for (std::size_t member = 0; member < size_; ++member) {
        int& label = labels[root(member)];
        if (label < 0) {
            label = count++;
        }
        labels[member] = label;
    }
    return labels;
}

std::vector<std::vector<int>> DisjointSets::groups() {
    std::vector<std::vector<int>> members(size_);
    for (std::size_t member = 0; member < size_; ++member) {
        members[root(member)].push_back(static_cast<int>(member));
    }
    std::erase(members, std::vector<int>{});
    return members;
}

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
