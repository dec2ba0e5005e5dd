/// Filling the halos of fields on the grid.
#pragma once

#include <meniscus/field.hpp>
#include <meniscus/grid.hpp>

#include <functional>

namespace meniscus {

/// What becomes of the ghost cells beyond a boundary that is not periodic.
enum class Walls { mirrored, untouched };

/// A boundary that this rank touches, and that is not periodic.
struct Wall {
    int axis;
    int end;
    /// The layer of this rank's cells against the boundary, with their halo along the other axes.
    Box cells;
    /// The step in memory that leads out of the box.
    Index outward;
};

/// The walls at both ends of an axis, with `reach` cells of halo along them.
[[nodiscard]] std::vector<Wall> walls_of(const Grid& grid, int axis, int reach);

/// Sets each ghost cell beyond a wall to its mirror image.
void mirror(ScalarField& field, const Wall& wall, int reach);

using WallRule = std::function<void(const Wall&)>;

/// Works axis by axis, each pass taking along the ghost cells of the ones before, which fills the corners. All
/// components travel in one message.
void fill_halo(const Grid& grid, VectorField& field, int reach, const WallRule& at_wall);
void fill_halo(const Grid& grid, ScalarField& field, int reach, Walls walls);
void fill_halo(const Grid& grid, MaterialField& field, int reach);

/// Drops the note `rows_wrapped`.
inline void forget_wrapping(ScalarField& field) {
    field.rows_wrapped = false;
    field.wrapped_layers = 1;
}

} // namespace meniscus
