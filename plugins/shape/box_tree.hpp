/// A hierarchy of bounding boxes, which finds the few of many items that are near a point, a box or a ray.
#pragma once

#include "geometry.hpp"

#include <vector>

namespace meniscus::shapes {

class BoxTree {
public:
    BoxTree() = default;
    /// The items are numbered as these boxes are.
    explicit BoxTree(const std::vector<Bounds>& boxes);

    [[nodiscard]] Bounds bounds() const { return nodes_.empty() ? Bounds{} : nodes_[0].bounds; }

    /// Calls `visit(item)` for each item whose box meets `box`, and for a few more.
    template <class Visit>
    void for_each_meeting(const Bounds& box, Visit visit) const {
        search([&](const Bounds& bounds) { return bounds.meets(box); }, visit);
    }

    /// The same for a ray, no component of whose direction is zero.
    template <class Visit>
    void for_each_along(const Vector& start, const Vector& direction, int dimension, Visit visit) const {
        const Vector inverse{1 / direction[0], 1 / direction[1], dimension == 3 ? 1 / direction[2] : 0};
        const auto is_hit = [&](const Bounds& bounds) {
            double enter = 0;
            double leave = endless;
            for (int axis = 0; axis < dimension; ++axis) {
                const double a = (bounds.low[axis] - start[axis]) * inverse[axis];
                const double b = (bounds.high[axis] - start[axis]) * inverse[axis];
                enter = std::max(enter, std::min(a, b));
                leave = std::min(leave, std::max(a, b));
            }
            return enter <= leave;
        };
        search(is_hit, visit);
    }

    /// Visits the items that may be nearer than the root of `least`, near ones first. `visit` lowers `least`.
    template <class Visit>
    void for_each_nearer(const Vector& point, const double& least, Visit visit) const {
        struct Waiting {
            int node;
            double squared_distance;
        };
        std::array<Waiting, most_depth> stack;
        stack[0] = {0, bounds().squared_distance(point)};
        for (int top = nodes_.empty() ? 0 : 1; top > 0;) {
            const Waiting next = stack[--top];
            if (next.squared_distance >= least) {
                continue;
            }
            const Node& node = nodes_[next.node];
            for (int n = 0; n < node.count; ++n) {
                visit(items_[node.first + n]);
            }
            if (node.count == 0) {
                const Waiting a{node.first, nodes_[node.first].bounds.squared_distance(point)};
                const Waiting b{node.first + 1, nodes_[node.first + 1].bounds.squared_distance(point)};
                stack[top++] = a.squared_distance < b.squared_distance ? b : a;
                stack[top++] = a.squared_distance < b.squared_distance ? a : b;
            }
        }
    }

private:
    /// Each split halves the items.
    static constexpr int most_depth = 34;

    /// A leaf has `count` items from `first` on. Any other node has the two children `first` and `first + 1`.
    struct Node {
        Bounds bounds;
        int first = 0;
        int count = 0;
    };

    template <class Test, class Visit>
    void search(Test may_hold, Visit visit) const {
        std::array<int, most_depth> stack;
        stack[0] = 0;
        for (int top = nodes_.empty() ? 0 : 1; top > 0;) {
            const Node& node = nodes_[stack[--top]];
            if (!may_hold(node.bounds)) {
                continue;
            }
            for (int n = 0; n < node.count; ++n) {
                visit(items_[node.first + n]);
            }
            if (node.count == 0) {
                stack[top++] = node.first;
                stack[top++] = node.first + 1;
            }
        }
    }

    std::vector<Node> nodes_;
    std::vector<int> items_;
};

/// The tree of items that are lists of points, such as segments or triangles, each with a margin around it.
template <class Item>
BoxTree tree_of(const std::vector<Item>& items, double margin = 0) {
    std::vector<Bounds> boxes;
    boxes.reserve(items.size());
    for (const Item& item : items) {
        boxes.push_back(bounds_of(item).grown(margin));
    }
    return BoxTree(boxes);
}

/// For each point, the first of the points that a chain of steps no longer than `tolerance` leads to.
[[nodiscard]] std::vector<int> welded(const std::vector<Vector>& points, double tolerance);

} // namespace meniscus::shapes
