/// Restriction and prolongation between two staggered grids.
#pragma once

#include <meniscus/discrete/fluid_rows.hpp>

namespace meniscus::linalg {

/// A coarse cell has two children along each axis, but the last may have one or three. The velocity's prolongation is
/// linear, so that a very viscous droplet can turn without strain. Restriction is its transpose, and so a sum.
class StaggeredTransfer {
public:
    /// In place of a component: a field in the cells.
    static constexpr int in_cells = -1;
    /// In place of a component, to restrict alone: a coarse face across an axis sums the fine faces that lie in it.
    [[nodiscard]] static constexpr int in_faces(int axis) { return -2 - axis; }

    StaggeredTransfer(const Grid& fine, const Grid& coarse);

    /// Both need ghost cells in the field that they read: one layer, but two to restrict a velocity on several ranks.
    void restrict_to(int component, const ScalarField& fine, ScalarField& coarse);
    /// It multiplies the prolongation by `weights`, if there are any.
    void add_prolonged(int component, const ScalarField& coarse, ScalarField& fine, const ScalarField& weights = {});
    /// From now on a velocity passes only between these cells.
    void confine(const discrete::FluidRows& fine, const discrete::FluidRows& coarse);

    /// The number of a coarse cell's children along an axis.
    [[nodiscard]] int children(int axis, int cell) const { return stencil(axis, in_cells, cell).count; }

private:
    /// The weights of some consecutive fine values.
    struct Stencil {
        int first = 0;
        int count = 0;
        std::array<double, 5> weights{};
    };

    enum Kind : std::size_t { sum, tangential, normal, last_child };

    [[nodiscard]] static Stencil make_stencil(Kind kind, int cell, int fine_cells, int coarse_cells);
    [[nodiscard]] static Kind kind_of(int axis, int component) {
        if (component < 0) {
            return component == in_faces(axis) ? last_child : sum;
        }
        return axis == component ? normal : tangential;
    }
    [[nodiscard]] const Stencil& stencil(int axis, int component, int cell) const {
        return stencils_[axis][kind_of(axis, component)][cell + 1];
    }
    /// Calls `body(first cell, weight)` for the fine rows under a coarse row, each from the cell 0.
    template <class Body>
    void for_each_fine_row(int component, const Cell& row, Body body) const;
    /// Between a fine and a coarse row, both indexed by the cells' numbers.
    void restrict_row(int component, const double* fine, double* coarse) const;
    void add_children(int component, const double* fine, double* coarse) const;
    void prolong_row(int component, const double* coarse, double* fine) const;

    /// For each row of a box, the range that holds its fluid. Without any, all of each row does.
    struct Hulls {
        Box box;
        std::vector<IndexRange> rows;

        Hulls() = default;
        Hulls(const Box& cells, const discrete::FluidRows& fluid);
        [[nodiscard]] IndexRange clip(const Cell& row, IndexRange cells) const;
    };

    Hulls fine_hulls_;
    Hulls coarse_hulls_;
    Ranks ranks_;
    Box fine_;
    /// The coarse cells that this rank restricts to. Where each rank has the whole coarse grid, they join their shares.
    Box share_;
    bool joins_;
    /// By axis, then kind, then coarse cell, with a ghost cell at each end.
    std::array<std::array<std::vector<Stencil>, 4>, 3> stencils_;
    Cell coarse_cells_;
    /// Along x, the coarse cells before this one all have the same stencil.
    int regular_end_;
    /// A fine row, by the cells' numbers from `-margin` on.
    static constexpr int margin = 4;
    std::vector<double> row_;
};

} // namespace meniscus::linalg
