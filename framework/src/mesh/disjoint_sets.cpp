#include <meniscus/connected_components.hpp>

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/pending/disjoint_sets.hpp>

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

} // namespace meniscus
