/// The pressure equation as a PETSc matrix, with its Krylov solver.
#pragma once

#include "library.hpp"

#include <meniscus/grid.hpp>
#include <meniscus/ports.hpp>

#include <functional>

namespace meniscus::petsc {

/// The matrix of -div(beta grad). Rows are numbered rank by rank, so the matrix is split as the grid is. Options must
/// be in force for as long as it is in use.
class LinearSystem {
public:
    /// Beta on a cell's upper face. It should be of order 1.
    using Coefficient = std::function<double(int axis, Index i)>;

    /// Without `faces` all cells are unknowns, and the solution has zero mean. With them, a cell that is none has the
    /// equation x = 0, and the solution is 0 at the anchors.
    LinearSystem(const Grid& grid, const Coefficient& beta, const FaceCoefficients* faces = nullptr);

    /// Solves -div(beta grad x) = `scale` `rhs`, from zero or from the given `x`, which may then not be `rhs`.
    /// Returns the iterations. Throws RunError if they do not converge.
    int solve(const ScalarField& rhs, double scale, ScalarField& x, bool from_zero, double tolerance);

private:
    [[nodiscard]] PetscInt row_of(const Cell& cell) const;
    void assemble(const Coefficient& beta, const FaceCoefficients* faces);
    void remove_mean(Vec vector) const;
    void load(const ScalarField& field, Vec vector) const;
    void store(Vec vector, ScalarField& field) const;
    int iterate(double tolerance);

    const Grid& grid_;
    Owner<Mat, MatDestroy> matrix_;
    /// Null with `faces`.
    Owner<MatNullSpace, MatNullSpaceDestroy> constants_;
    Owner<Vec, VecDestroy> solution_;
    Owner<Vec, VecDestroy> residual_;
    Owner<Vec, VecDestroy> change_;
    Owner<KSP, KSPDestroy> solver_;
};

} // namespace meniscus::petsc
