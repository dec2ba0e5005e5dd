/// The true walls of a region, as points with normals, and the distance from them.
///
/// The shapes' own levels will not do: they vanish where two channels abut, and where one ends on a side of the box.
#pragma once

#include "device/point_tree.hpp"
#include "device/region.hpp"

namespace meniscus::device {

/// In cells. Every point of a plane is this near to one of the lattice's crossings.
inline constexpr double patch_radius = 0.36;

/// Shapes are drawn in round numbers, so a threshold on a face's aperture lies this far from one.
inline constexpr double tie_margin = 0.0013;

/// Where the walls cross the lines of a lattice twice as fine as the grid.
class WallPoints {
public:
    struct Nearest {
        /// Negative in the solid.
        double distance = 0;
        Vector normal{};
        int solid = 0;
    };

    /// Finds those in some cells, which may reach past periodic boundaries. Where they are longer than the period, they
    /// reach past both, and serve all its images. The region must outlive it.
    WallPoints(const Grid& grid, const Region& region, const Box& cells);

    [[nodiscard]] const std::vector<WallPoint>& all() const { return points_; }
    /// Points on the walls near this rank's cells in which the lattice crosses none, as at a part that it misses.
    [[nodiscard]] const std::vector<WallPoint>& missed() const { return missed_; }
    /// Whether the centre of one of those cells is in the fluid.
    [[nodiscard]] bool is_fluid(const Cell& cell) const { return fluid_[position_of(cell)]; }
    /// It is of second order but at edges. Nothing if no point is within `range`.
    [[nodiscard]] std::optional<Nearest> nearest(Vector x, double range) const;
    /// The normal of `nearest` is that of a point nearby. This is the one at the foot itself, but at edges.
    [[nodiscard]] Vector normal_at_foot(const Vector& x, const Nearest& wall) const;

private:
    /// The same for a cell and its periodic images.
    [[nodiscard]] std::size_t position_of(Cell cell) const;
    void search(const Box& cells);
    void search_cell(const Cell& cell);
    [[nodiscard]] WallPoint crossing(Vector fluid, Vector solid) const;
    void add_images(const Cell& cell, const WallPoint& point);
    void mark_edges();

    const Grid& grid_;
    const Region& region_;
    Layout layout_;
    std::vector<bool> fluid_;
    std::vector<WallPoint> points_;
    std::vector<WallPoint> missed_;
    PointTree tree_;
};

} // namespace meniscus::device
