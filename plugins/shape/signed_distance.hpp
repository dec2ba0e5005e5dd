/// The signed distance from a boundary of facets.
#pragma once

#include "box_tree.hpp"
#include "facets.hpp"

#include <functional>

namespace meniscus::shapes {

template <class Facet>
class SignedDistance {
public:
    using Inside = std::function<bool(const Vector&)>;

    SignedDistance() = default;
    /// The facets face outwards. The search ends at `reach`, since its cost grows with the distance.
    SignedDistance(std::vector<Facet> boundary, Inside is_inside, double reach)
        : boundary_(std::move(boundary)), tree_(tree_of(boundary_)), is_inside_(std::move(is_inside)), reach_(reach) {}

    [[nodiscard]] Bounds bounds() const { return tree_.bounds(); }

    /// Beyond the reach it is a lower bound, which is at least the reach.
    [[nodiscard]] double operator()(const Vector& point) const {
        const double from_bounds = std::sqrt(bounds().squared_distance(point));
        if (from_bounds >= reach_) {
            return from_bounds;
        }
        double least = square(reach_);
        const Facet* nearest = nullptr;
        tree_.for_each_nearer(point, least, [&](int number) {
            if (const double squared = squared_distance(boundary_[number], point); squared < least) {
                least = squared;
                nearest = &boundary_[number];
            }
        });
        const double distance = std::sqrt(least);
        return from_bounds == 0 && is_inside(point, distance, nearest) ? -distance : distance;
    }

private:
    /// No boundary is nearer than `distance`, so any point within it has the same sign. Such points, taken askew, are
    /// in line with no edge or vertex, as a grid's points often are. Two of three tests decide, since the nearest facet
    /// may mislead at a sharp edge, and a point may fall into the hairline between two bodies.
    [[nodiscard]] bool is_inside(const Vector& point, double distance, const Facet* nearest) const {
        constexpr double z = std::tuple_size_v<Facet> == 3 ? 1 : 0;
        const auto test = [&](const Vector& askew) { return is_inside_(point + distance * askew); };
        const bool first = nearest != nullptr ? dot(point - (*nearest)[0], normal_of(*nearest)) < 0
                                              : test({-0.1618034, -0.4142136, 0.2718282 * z});
        return test({0.3141593, 0.2236068, 0.1732051 * z}) == first ? first
                                                                    : test({-0.3605551, 0.1414214, -0.2645751 * z});
    }

    std::vector<Facet> boundary_;
    BoxTree tree_;
    Inside is_inside_;
    double reach_ = 0;
};

} // namespace meniscus::shapes
