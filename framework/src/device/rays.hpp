/// Straight lines from one wall to the next.
#pragma once

#include "device/region.hpp"

namespace meniscus::device {

/// Where a ray meets the next wall.
struct Hit {
    /// In cells.
    double run;
    /// The cosine of the angle between the ray and that wall's normal line.
    double squareness;
    Vector place;
    /// Of the ray as it arrives.
    Vector heading;
    bool is_side_of_box = false;
};

/// Two walls face each other from this squareness on, and are parallel from the second.
inline constexpr double facing = 0.95;
inline constexpr double parallel = 0.9995;
/// A width of just one cell is not under it, whatever the round-off.
inline constexpr double thickness_margin = 0.03;
inline constexpr double under_a_cell = 1 - thickness_margin;

/// From a wall through the fluid, for up to `most` cells. A symmetry plane reflects the ray, and it leaves through an
/// opening.
[[nodiscard]] std::optional<Hit> across_fluid(const Region& region, const DeviceEntry& device, Vector from,
                                              Vector heading, double most);

/// From a wall along its normal line through the solid, for up to `most` cells, to a wall that faces it.
[[nodiscard]] std::optional<Hit> across_solid(const Region& region, const WallPoint& from, double most);

/// In cells: the thickness of a solid beside a cell, if it is under one.
[[nodiscard]] std::optional<double> thin_part(const Region& region, const Cell& cell);

} // namespace meniscus::device
