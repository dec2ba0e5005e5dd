/// The solids' normal lines, along which a level set is probed in the fluid and continued into the wall.
#pragma once

#include <meniscus/device.hpp>

namespace meniscus::device {

class WallPoints;

/// In cells: how far a ghost cell reads.
inline constexpr int line_reach = 8;
/// The curvature is taken this many cells above the first. Nearer to the wall, the distance is from the continued
/// surface itself.
inline constexpr int stencil_height = 3;

/// A cell with the neighbours that central differences take, all of them in the box. A symmetry plane mirrors them.
struct Stencil {
    Cell center;
    /// The steps to the neighbours below and above: 1, or 0 for a mirror image.
    std::array<std::array<int, 2>, 3> steps;
};

/// The stencil nearest to a cell.
[[nodiscard]] inline Stencil stencil_at(const Grid& grid, const Cell& cell) {
    Stencil stencil{cell, {}};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const int last = grid.whole().high[axis] - 1;
        const auto inset = [&](int end) { return grid.side(axis, end) == SideType::slip || last < 2 ? 0 : 1; };
        int& at = stencil.center[axis];
        at = grid.periodic(axis) ? at : std::clamp(at, inset(0), last - inset(1));
        stencil.steps[axis] = {grid.periodic(axis) || at > 0 ? 1 : 0, grid.periodic(axis) || at < last ? 1 : 0};
    }
    return stencil;
}

/// The normal line through one or more ghost cells, with two points where it crosses planes of cell centres in the
/// fluid (Johansen and Colella, J. Comput. Phys. 147, 1998). It reads no cell whose centre is in the solid.
struct NormalLine {
    struct Term {
        Cell cell;
        double weight;
    };
    std::array<std::vector<Term>, 2> points;
    /// Their distances from the wall, in cells. In a narrow gap there may be no second point, or none at all.
    std::array<double, 2> heights{};
    /// At `stencil_height`, or as near to it as there is room.
    std::optional<Stencil> stencil;
    Vector foot{};
    Vector normal{};
    int wall = 0;
    /// Of the distance at the wall, in cells.
    std::array<Vector, 3> hessian{};
};

struct NormalLines {
    std::vector<NormalLine> all;
    /// For each cell of this rank: 1 + the position of its line, -1 if it is deeper, or 0 in the fluid.
    ScalarField of_cell;
};

[[nodiscard]] NormalLines find_normal_lines(const Grid& grid, const Device& device, const WallPoints& points);

} // namespace meniscus::device
