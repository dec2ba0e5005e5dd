/// An opening's cross-section, and the developed flow through it.
#pragma once

#include "device/wall_points.hpp"

#include <meniscus/device.hpp>

namespace meniscus::device {

/// Each field has a value for every cell against the opening's side, on every rank.
struct Section {
    /// The share of each face that is open, of those that belong to the opening.
    ScalarField aperture;
    /// The distance from the rim, which is negative on the opening. A symmetry plane is no rim.
    ScalarField rim;
    /// The speed of the developed flow at a flow rate of 1.
    ScalarField profile;
    ScalarField drag;
    double area = 0;
};

/// Sets all but the profile. `points` is null without solids. All ranks call it.
[[nodiscard]] Section cut_section(const Grid& grid, const Device& device, const WallPoints* points, int side,
                                  const std::optional<Expression>& inside);

/// Solves the viscous equation of a long duct with the section's walls, as the solver discretizes it.
void find_profile(const Grid& grid, int side, Section& section);

/// The number of a section's parts that do not touch.
[[nodiscard]] int count_parts(const Grid& grid, int side, const Section& section);

/// The cells against a side.
[[nodiscard]] inline Box side_layer(const Grid& grid, int side) {
    return grid.whole().layer(side / 2, side % 2 * (grid.whole().high[side / 2] - 1));
}

/// The cell under whose index a cell against a side has its face on that side.
[[nodiscard]] inline Cell face_on_side(Cell cell, int side) {
    cell[side / 2] -= 1 - side % 2;
    return cell;
}

} // namespace meniscus::device
