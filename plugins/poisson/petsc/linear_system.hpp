/// The pressure equation as a PETSc matrix, with its Krylov solver.
#pragma once

#include "library.hpp"

#include <meniscus/field.hpp>
#include <meniscus/grid.hpp>

#include <functional>

namespace meniscus::petsc {

/// The matrix of -div(beta grad), which is positive but for its null space, the constants. Rows are numbered rank by
/// rank, so the matrix is split as the grid is. Options must be in force for as long as it is in use.
class LinearSystem {
public:
    /// Beta on the face between the cells `i` and `i + stride`. The stride may be negative.
    using Coefficient = std::function<double(Index i, Index stride)>;

    LinearSystem(const Grid& grid, const Coefficient& beta);

    /// Solves div(beta grad x) = `scale` `right`, from zero or from the given `x`, which may then not be `right`.
    /// Returns the iterations. Throws RunError if they do not converge.
    int solve(const ScalarField& right, double scale, ScalarField& x, bool from_zero, double tolerance);

private:
    [[nodiscard]] PetscInt row_of(const Cell& cell) const;
    void assemble(const Coefficient& beta);
    void load(const ScalarField& field, Vec vector) const;
    void store(Vec vector, ScalarField& field) const;
    int iterate(double tolerance);

    const Grid& grid_;
    Owner<Mat, MatDestroy> matrix_;
    Owner<MatNullSpace, MatNullSpaceDestroy> constants_;
    Owner<Vec, VecDestroy> solution_;
    Owner<Vec, VecDestroy> residual_;
    Owner<Vec, VecDestroy> change_;
    Owner<KSP, KSPDestroy> solver_;
};

} // namespace meniscus::petsc
