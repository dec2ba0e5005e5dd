/// The region that closed boundaries enclose together, in the plane or in space.
#pragma once

#include "box_tree.hpp"
#include "facets.hpp"

namespace meniscus::shapes {

/// A closed boundary. Its inside is where it winds around a point, or, if its facets face any way, where a ray crosses
/// it an odd number of times.
template <class Facet>
struct Body {
    std::vector<Facet> facets;
    bool is_oriented = true;
    /// 1 if the file says that it is filled, -1 if hollow, and 0 if the file does not say.
    int sense = 0;
};

/// Bodies that abut or overlap are united. One that lies within another is a hole in it, if it keeps clear of the
/// other's boundary or has the opposite sense. One within a hole is an island, and so on.
template <class Facet>
class Region {
public:
    /// Gaps and parts that are thinner than `tolerance` have no boundary. Throws InputError.
    Region(std::vector<Body<Facet>> bodies, double tolerance);

    /// The pieces of facets that have the region behind them and none of it in front.
    [[nodiscard]] const std::vector<Facet>& boundary() const { return boundary_; }

    /// It is only sure for a point that is not aligned with the facets.
    [[nodiscard]] bool contains(const Vector& point) const;

private:
    static constexpr int dimension = std::tuple_size_v<Facet>;
    /// The numbers of bodies, in rising order.
    using Set = std::vector<int>;

    struct Member : Body<Facet> {
        BoxTree tree;
        /// Of the rays that test for its inside.
        Vector direction{};
        /// The bodies in which it is nested.
        Set outer;
        bool is_hole = false;
    };

    /// The bodies just behind and just in front of a piece of `owner`.
    struct Sides {
        int owner;
        Set behind;
        Set ahead;
        bool operator<(const Sides& other) const {
            return std::tie(owner, behind, ahead) < std::tie(other.owner, other.behind, other.ahead);
        }
    };

    [[nodiscard]] Set bodies_at(const Vector& point, Effort& effort) const;
    [[nodiscard]] bool is_filled(const Set& bodies) const;
    [[nodiscard]] std::vector<const Facet*> facets_near(const Bounds& box) const;
    void find_holes(const std::vector<const Sides*>& all_sides);

    std::vector<Member> members_;
    BoxTree tree_;
    std::vector<Facet> boundary_;
};

extern template class Region<Segment>;
extern template class Region<Triangle>;

} // namespace meniscus::shapes
