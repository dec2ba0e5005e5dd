/// The true walls of a region, as points with normals, and the distance from them.
///
/// The shapes' own levels will not do: they vanish where two channels abut, and where one ends on a side of the box.
#pragma once

#include "device/region.hpp"

namespace meniscus::device {

struct WallPoint {
    Vector x;
    /// Into the fluid.
    Vector normal;
    int solid = 0;
    /// Whether an edge of the solid is near, so that the tangent plane is no guide.
    bool sharp = false;
};

/// Where the walls cross the lines of a lattice twice as fine as the grid.
class WallPoints {
public:
    struct Nearest {
        /// Negative in the solid.
        double distance = 0;
        Vector normal{};
        int solid = 0;
    };

    /// Finds those in some cells, which may reach past periodic boundaries. The region must outlive it.
    WallPoints(const Grid& grid, const Region& region, const Box& cells);
    ~WallPoints();

    [[nodiscard]] const std::vector<WallPoint>& all() const { return points_; }
    /// Whether the centre of one of those cells is in the fluid.
    [[nodiscard]] bool is_fluid(const Cell& cell) const { return fluid_[layout_.index(cell)]; }
    /// It is of second order but at edges. Nothing if no point is within `range`.
    [[nodiscard]] std::optional<Nearest> nearest(Vector x, double range) const;
    /// The normal of `nearest` is that of a point nearby. This is the one at the foot itself, but at edges.
    [[nodiscard]] Vector normal_at_foot(const Vector& x, const Nearest& wall) const;

private:
    struct Tree;

    void search(const Region& outer, const Box& cells);
    void search_cell(const Region& region, const Cell& cell);
    void search_line(const Region& region, const Vector& a, bool a_is_fluid, const Vector& b, bool b_is_fluid);
    void add_crossing(const Region& region, Vector fluid, Vector solid);
    void mark_edges();

    const Grid& grid_;
    const Region& region_;
    Layout layout_;
    std::vector<bool> fluid_;
    std::vector<WallPoint> points_;
    std::unique_ptr<Tree> tree_;
};

} // namespace meniscus::device
