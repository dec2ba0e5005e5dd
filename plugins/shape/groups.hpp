/// Disjoint sets of numbers.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace meniscus::shapes {

class Groups {
public:
    explicit Groups(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

    /// The least member of a number's group.
    int first(int member) {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }

    void join(int a, int b) {
        a = first(a);
        b = first(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<int> parents_;
};

} // namespace meniscus::shapes
