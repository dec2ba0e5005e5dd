#include "region.hpp"

#include <numeric>
#include <optional>
#include <set>

namespace meniscus::shapes {
namespace {

/// Nearly along the shortest axis, for a short way out, and askew by amounts that no drawing has.
Vector ray_direction(const Bounds& bounds, int dimension) {
    const Vector size = bounds.size();
    Vector direction{0.0137035999, 0.0241421356, dimension == 3 ? 0.0173205081 : 0};
    direction[std::min_element(size.begin(), size.begin() + dimension) - size.begin()] = 1;
    return direction;
}

void narrow(std::optional<std::vector<int>>& common, const std::vector<int>& set) {
    if (!common) {
        common = set;
    }
    std::erase_if(*common, [&](int body) { return !std::ranges::binary_search(set, body); });
}

bool holds(const std::optional<std::vector<int>>& set, int body) {
    return set && std::ranges::binary_search(*set, body);
}

} // namespace

template <class Facet>
Region<Facet>::Region(std::vector<Body<Facet>> bodies, double tolerance) {
    std::vector<Bounds> boxes;
    for (Body<Facet>& body : bodies) {
        BoxTree tree = tree_of(body.facets, 1e-3 * tolerance);
        boxes.push_back(tree.bounds());
        members_.push_back({std::move(body), std::move(tree), ray_direction(boxes.back(), dimension), {}, false});
    }
    tree_ = BoxTree(boxes);

    Effort effort;
    std::set<Sides> kinds;
    std::vector<std::pair<Facet, const Sides*>> pieces;
    for (int owner = 0; owner < std::ssize(members_); ++owner) {
        for (const Facet& facet : members_[owner].facets) {
            const double size = norm(normal_of(facet));
            if (!std::isnormal(size)) {
                continue;
            }
            const Vector step = tolerance / size * normal_of(facet);
            const std::vector<const Facet*> others = facets_near(bounds_of(facet).grown(tolerance));
            for (const Facet& piece : pieces_of(facet, others, tolerance, effort)) {
                const Vector middle =
                    1.0 / dimension *
                    std::accumulate(piece.begin() + 1, piece.end(), piece[0], [](auto a, auto b) { return a + b; });
                Sides sides{owner, bodies_at(middle - step, effort), bodies_at(middle + step, effort)};
                effort.spend(50 + 10 * (sides.behind.size() + sides.ahead.size()));
                pieces.emplace_back(piece, &*kinds.insert(std::move(sides)).first);
            }
        }
    }

    std::vector<const Sides*> all_sides;
    std::ranges::transform(kinds, std::back_inserter(all_sides), [](const Sides& sides) { return &sides; });
    find_holes(all_sides);
    for (auto& [piece, sides] : pieces) {
        const bool is_reversed = is_filled(sides->ahead);
        if (is_reversed) {
            std::swap(piece[0], piece[1]);
        }
        if (is_filled(sides->behind) != is_reversed) {
            boundary_.push_back(piece);
        }
    }
}

template <class Facet>
bool Region<Facet>::contains(const Vector& point) const {
    Effort effort;
    return is_filled(bodies_at(point, effort));
}

template <class Facet>
auto Region<Facet>::bodies_at(const Vector& point, Effort& effort) const -> Set {
    Set bodies;
    tree_.for_each_meeting({point, point}, [&](int number) {
        const Member& body = members_[number];
        if (!body.tree.bounds().meets({point, point})) {
            return;
        }
        int winding = 0;
        body.tree.for_each_along(point, body.direction, dimension, [&](int facet) {
            effort.spend(1);
            winding += crossing(body.facets[facet], point, body.direction);
        });
        if (body.is_oriented ? winding != 0 : winding % 2 != 0) {
            bodies.push_back(number);
        }
    });
    std::ranges::sort(bodies);
    return bodies;
}

/// A place is filled by a body that is no hole, unless it lies in one of that body's own holes.
template <class Facet>
bool Region<Facet>::is_filled(const Set& bodies) const {
    return std::ranges::any_of(bodies, [&](int body) {
        return !members_[body].is_hole && std::ranges::none_of(bodies, [&](int other) {
            return members_[other].is_hole && std::ranges::binary_search(members_[other].outer, body);
        });
    });
}

template <class Facet>
std::vector<const Facet*> Region<Facet>::facets_near(const Bounds& box) const {
    std::vector<const Facet*> near;
    tree_.for_each_meeting(box, [&](int number) {
        const Member& body = members_[number];
        body.tree.for_each_meeting(box, [&](int facet) { near.push_back(&body.facets[facet]); });
    });
    return near;
}

template <class Facet>
void Region<Facet>::find_holes(const std::vector<const Sides*>& all_sides) {
    // The bodies that hold all of a body's boundary on its inner side, and on its outer side.
    std::vector<std::optional<Set>> within(members_.size());
    std::vector<std::optional<Set>> around(members_.size());
    for (const Sides* sides : all_sides) {
        for (const Set* side : {&sides->behind, &sides->ahead}) {
            narrow((std::ranges::binary_search(*side, sides->owner) ? within : around)[sides->owner], *side);
        }
    }
    for (int body = 0; body < std::ssize(members_); ++body) {
        for (const int other : within[body].value_or(Set{})) {
            const bool is_same = holds(within[other], body);
            if (!is_same && (holds(around[body], other) || members_[body].sense * members_[other].sense < 0)) {
                members_[body].outer.push_back(other);
            }
        }
    }
    // A body lies within more bodies than any that it lies within.
    Set order(members_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int body) { return within[body] ? within[body]->size() : 0; });
    std::vector<int> depths(members_.size());
    for (const int body : order) {
        for (const int other : members_[body].outer) {
            depths[body] = std::max(depths[body], depths[other] + 1);
        }
        members_[body].is_hole = depths[body] % 2 == 1;
    }
}

template class Region<Segment>;
template class Region<Triangle>;

} // namespace meniscus::shapes
