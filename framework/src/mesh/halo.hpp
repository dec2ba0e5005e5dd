/// Filling the halos of fields on the grid.
#pragma once

#include <meniscus/boundaries.hpp>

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

    [[nodiscard]] int side() const { return 2 * axis + end; }
    /// The step from one of the cells to its face on the boundary.
    [[nodiscard]] Index to_face() const { return end == 0 ? outward : 0; }
};

/// The walls at both ends of an axis, with `reach` cells of halo along them.
[[nodiscard]] std::vector<Wall> walls_of(const Grid& grid, int axis, int reach);

/// Sets the normal component on a wall's own faces to zero.
void close_faces(ScalarField& normal, const Wall& wall);

/// Sets a vector's ghost cells, given the wall's own faces. The normal component is odd about those with a Dirichlet
/// condition, and else constant. The others are `reflection` times their mirror images.
void reflect(VectorField& field, const Wall& wall, int reach, Condition normal, double reflection);

using WallRule = std::function<void(const Wall&)>;

/// Works axis by axis, each pass taking along the ghost cells of the ones before, which fills the corners. All
/// components travel in one message.
void fill_halo(const Grid& grid, VectorField& field, int reach, const WallRule& at_wall);
void fill_halo(const Grid& grid, ScalarField& field, int reach, Walls walls);
void fill_halo(const Grid& grid, MaterialField& field, int reach);
/// For a vector other than the velocity: every side that is not periodic is a plane of symmetry.
void fill_symmetric_halo(const Grid& grid, VectorField& field, int reach);

/// Drops the note `rows_wrapped`.
inline void forget_wrapping(ScalarField& field) {
    field.rows_wrapped = false;
    field.wrapped_layers = 1;
}

} // namespace meniscus
