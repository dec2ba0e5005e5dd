#include "box_tree.hpp"

#include "effort.hpp"
#include "groups.hpp"

namespace meniscus::shapes {

BoxTree::BoxTree(const std::vector<Bounds>& boxes) {
    constexpr int most_in_leaf = 3;
    struct Entry {
        Vector middle;
        int item;
    };
    std::vector<Entry> entries;
    entries.reserve(boxes.size());
    for (const Bounds& box : boxes) {
        entries.push_back({0.5 * (box.low + box.high), static_cast<int>(entries.size())});
    }
    if (!boxes.empty()) {
        nodes_.push_back({{}, 0, static_cast<int>(boxes.size())});
    }
    // Each node is split at the median of its items' middles, along the axis on which they spread most.
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
        const Node node = nodes_[n];
        if (node.count <= most_in_leaf) {
            continue;
        }
        const auto begin = entries.begin() + node.first;
        Bounds middles;
        std::for_each(begin, begin + node.count, [&](const Entry& entry) { middles.include(entry.middle); });
        const Vector spread = middles.size();
        const auto axis = std::ranges::max_element(spread) - spread.begin();
        const int half = node.count / 2;
        std::nth_element(begin, begin + half, begin + node.count,
                         [axis](const Entry& a, const Entry& b) { return a.middle[axis] < b.middle[axis]; });
        nodes_[n] = {{}, static_cast<int>(nodes_.size()), 0};
        nodes_.push_back({{}, node.first, half});
        nodes_.push_back({{}, node.first + half, node.count - half});
    }
    std::ranges::transform(entries, std::back_inserter(items_), &Entry::item);
    for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node) {
        for (int n = 0; n < (node->count > 0 ? node->count : 2); ++n) {
            node->bounds.include(node->count > 0 ? boxes[items_[node->first + n]] : nodes_[node->first + n].bounds);
        }
    }
}

std::vector<int> welded(const std::vector<Vector>& points, double tolerance) {
    std::vector<Bounds> boxes;
    boxes.reserve(points.size());
    for (const Vector& point : points) {
        boxes.push_back({point, point});
    }
    const BoxTree tree(boxes);
    Groups groups(points.size());
    Effort effort;
    std::vector<int> firsts(points.size());
    for (int n = 0; n < std::ssize(points); ++n) {
        tree.for_each_meeting(boxes[n].grown(tolerance), [&](int other) {
            effort.spend(1);
            if (norm(points[other] - points[n]) <= tolerance) {
                groups.join(n, other);
            }
        });
    }
    for (int n = 0; n < std::ssize(points); ++n) {
        firsts[n] = groups.first(n);
    }
    return firsts;
}

} // namespace meniscus::shapes
