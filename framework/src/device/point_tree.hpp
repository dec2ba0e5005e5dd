/// A k-d tree. A search that shrinks its radius finds the nearest point and all that tie with it in one pass, several
/// times sooner than an R-tree's search for a fixed count. Such searches are most of a device's set-up.
#pragma once

#include <meniscus/vector_algebra.hpp>

#include <vector>

namespace meniscus::device {

class PointTree {
public:
    PointTree() : PointTree(std::vector<Vector>{}) {}
    explicit PointTree(const std::vector<Vector>& points);

    /// Calls `visit(position, distance)` for the points nearer than `radius`, which it may lower.
    template <class Visit>
    void for_each_within(const Vector& x, const double& radius, Visit visit) const {
        search(nodes_.front(), x, radius, visit);
    }

private:
    struct Entry {
        Vector x;
        std::size_t position;
    };
    struct Node {
        /// Its entries.
        std::size_t begin = 0;
        std::size_t end = 0;
        /// The position of the first of its two halves; 0 for a leaf.
        std::size_t halves = 0;
        Bounds bounds{};
    };

    void split(std::size_t position);

    template <class Visit>
    void search(const Node& node, const Vector& x, const double& radius, Visit& visit) const {
        if (node.halves == 0) {
            for (std::size_t n = node.begin; n < node.end; ++n) {
                if (const Vector d = x - entries_[n].x; dot(d, d) < radius * radius) {
                    visit(entries_[n].position, norm(d));
                }
            }
            return;
        }
        const Node* const halves = &nodes_[node.halves];
        const std::array squares{halves[0].bounds.squared_distance(x), halves[1].bounds.squared_distance(x)};
        const std::size_t nearer = squares[1] < squares[0] ? 1 : 0;
        if (squares[nearer] < radius * radius) {
            search(halves[nearer], x, radius, visit);
        }
        if (squares[1 - nearer] < radius * radius) {
            search(halves[1 - nearer], x, radius, visit);
        }
    }

    std::vector<Entry> entries_;
    std::vector<Node> nodes_;
};

} // namespace meniscus::device
