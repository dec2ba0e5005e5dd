/// How well the grid resolves a device: its thinnest wall and its narrowest channel.
#pragma once

#include "device/wall_points.hpp"

namespace meniscus::device {

/// The least distance between two walls that face each other.
struct Clearance {
    /// In cells.
    double width = std::numeric_limits<double>::infinity();
    Vector place{};
};

struct Clearances {
    /// Across the fluid. The box's no-slip walls count too.
    Clearance channel;
    /// Across a solid, if it is under two cells.
    Clearance wall;
    /// The same where its two faces are parallel and under a cell apart, for more than a few cells.
    Clearance sheet;
};

/// All ranks call it, and get the same.
[[nodiscard]] Clearances find_clearances(const Grid& grid, const Region& region, const WallPoints& points);

/// "(x, y, z)"
[[nodiscard]] std::string place_text(const Grid& grid, const Vector& x);

} // namespace meniscus::device
