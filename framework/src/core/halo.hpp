/// Filling the halos of fields on the grid.
#pragma once

#include <meniscus/field.hpp>
#include <meniscus/grid.hpp>

#include <functional>

namespace meniscus {

/// Whether each of this rank's rows is periodic by itself: the halo at one end repeats the cells at the other.
[[nodiscard]] inline bool rows_wrap(const Grid& grid) {
    return grid.periodic(0) && grid.split()[0] == 1;
}

/// Where rows wrap, a pass that meets every row anyway may fill the halo cell at each of its ends, and set this note.
/// That saves a pass the next time the halo is filled. The note is dropped then, or when the field may change.
[[nodiscard]] bool& rows_wrapped(ScalarField& field);

/// What becomes of the halo beyond a side that is not periodic.
enum class Walls { mirrored, untouched };

/// A side of the box that this rank touches, and that is not periodic.
struct Wall {
    int axis;
    int end;
    /// The layer of this rank's cells against the side, with their halo along the other axes.
    Box cells;
    /// The step in memory that leads out of the box.
    Index outward;
};

/// The walls at both ends of an axis, with `reach` cells of halo along them.
[[nodiscard]] std::vector<Wall> walls_of(const Grid& grid, int axis, int reach);

/// Sets each cell of the halo beyond a wall to its mirror image.
void mirror(ScalarField& field, const Wall& wall, int reach);

using WallRule = std::function<void(const Wall&)>;

/// Works axis by axis, each pass carrying the halo of the ones before, which fills the corners. All components travel
/// in one message.
void fill_halo(const Grid& grid, VectorField& field, int reach, const WallRule& at_wall);
void fill_halo(const Grid& grid, ScalarField& field, int reach, Walls walls);
void fill_halo(const Grid& grid, MaterialField& field, int reach);

/// Fills one layer of the halo along one axis alone, and nothing beyond a wall.
void fill_halo_along(const Grid& grid, ScalarField& field, int axis);

} // namespace meniscus
