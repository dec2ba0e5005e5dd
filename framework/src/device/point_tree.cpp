#include "device/point_tree.hpp"

#include <span>

namespace meniscus::device {

PointTree::PointTree(const std::vector<Vector>& points) {
    entries_.reserve(points.size());
    for (const Vector& x : points) {
        entries_.push_back({x, entries_.size()});
    }
    nodes_.push_back({0, entries_.size()});
    split(0);
}

// At the middle of its longest side. A median would part the points of a flat wall at random, and the halves' bounds
// would overlap.
void PointTree::split(std::size_t position) {
    constexpr std::size_t leaf_size = 24;
    Node& node = nodes_[position];
    const std::size_t begin = node.begin;
    const std::size_t end = node.end;
    const std::span own = std::span(entries_).subspan(begin, end - begin);
    for (const Entry& entry : own) {
        node.bounds.include(entry.x);
    }
    if (own.size() <= leaf_size) {
        return;
    }
    const Vector sizes = node.bounds.size();
    const auto axis = std::ranges::max_element(sizes) - sizes.begin();
    const double middle = 0.5 * (node.bounds.low[axis] + node.bounds.high[axis]);
    const std::size_t above = static_cast<std::size_t>(
        own.end() - std::partition(own.begin(), own.end(), [&](const Entry& entry) { return entry.x[axis] < middle; }));
    // Otherwise the points coincide.
    if (above < own.size()) {
        const std::size_t halves = node.halves = nodes_.size();
        nodes_.insert(nodes_.end(), {{begin, end - above}, {end - above, end}});
        split(halves);
        split(halves + 1);
    }
}

} // namespace meniscus::device
