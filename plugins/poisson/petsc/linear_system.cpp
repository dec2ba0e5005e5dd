#include "linear_system.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus::petsc {

LinearSystem::LinearSystem(const Grid& grid, const Coefficient& beta, const FaceCoefficients* faces) : grid_(grid) {
    MPI_Comm communicator = MPI_Comm_f2c(grid.ranks().communicator());
    const auto rows = static_cast<PetscInt>(grid.local().cells());
    const PetscInt neighbours = 2 * grid.dimension();
    check(MatCreateAIJ(communicator, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, std::min(neighbours + 1, rows),
                       nullptr, neighbours, nullptr, matrix_.receive()));
    assemble(beta, faces);
    check(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
    if (faces == nullptr) {
        check(MatNullSpaceCreate(communicator, PETSC_TRUE, 0, nullptr, constants_.receive()));
        check(MatSetNullSpace(matrix_, constants_));
    }
    check(MatCreateVecs(matrix_, solution_.receive(), residual_.receive()));
    check(VecDuplicate(solution_, change_.receive()));
    check(KSPCreate(communicator, solver_.receive()));
    check(KSPSetOperators(solver_, matrix_, matrix_));
}

PetscInt LinearSystem::row_of(const Cell& cell) const {
    // Ranks are ordered like cells. So before the owner's rows come whole slabs along z, then bars along y in its
    // slab, then boxes along x in its bar.
    Box owner = grid_.whole();
    Index before = 0;
    for (int axis = grid_.dimension() - 1; axis >= 0; --axis) {
        const std::vector<int>& cuts = grid_.cuts(axis);
        const auto end = std::upper_bound(cuts.begin(), cuts.end(), cell[axis]);
        owner.high[axis] = *(end - 1);
        before += owner.cells();
        owner.low[axis] = *(end - 1);
        owner.high[axis] = *end;
    }
    return static_cast<PetscInt>(before + Layout(owner, grid_.dimension(), 0).index(cell));
}

void LinearSystem::assemble(const Coefficient& beta, const FaceCoefficients* faces) {
    const auto is_unknown = [faces](Index i) { return faces == nullptr || faces->is_unknown[i] > 0; };
    for_each_in(grid_.local(), [&](const Cell& cell) {
        const Index i = grid_.index(cell);
        std::array<PetscInt, 7> columns{row_of(cell)};
        std::array<PetscScalar, 7> values{is_unknown(i) ? 0.0 : 1.0};
        PetscInt count = 1;
        for (int side = 0; side < 2 * grid_.dimension() && is_unknown(i); ++side) {
            const int axis = side / 2;
            const int direction = 2 * (side % 2) - 1;
            const int cells = grid_.whole().extent(axis);
            const Index next = i + direction * grid_.strides()[axis];
            Cell neighbour = cell;
            neighbour[axis] += direction;
            const bool has_neighbour = cells > 1 && (grid_.periodic(axis) || grid_.whole().contains(neighbour));
            const double weight = has_neighbour ? beta(axis, std::min(i, next)) : 0;
            values[0] += weight;
            if (weight > 0 && is_unknown(next)) {
                neighbour[axis] = (neighbour[axis] + cells) % cells;
                columns[count] = row_of(neighbour);
                values[count++] = -weight;
            }
        }
        // On a periodic axis of two cells, both neighbours are the same.
        check(MatSetValues(matrix_, 1, columns.data(), count, columns.data(), values.data(), ADD_VALUES));
    });
    // The right-hand side sums to zero over an anchor's component, so this changes no flux, and makes x = 0 there.
    for (const Index anchor : faces != nullptr ? faces->anchors : std::span<const Index>()) {
        const PetscInt row = row_of(grid_.layout().cell(anchor));
        check(MatSetValue(matrix_, row, row, 1, ADD_VALUES));
    }
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

void LinearSystem::remove_mean(Vec vector) const {
    if (constants_ != nullptr) {
        check(MatNullSpaceRemove(constants_, vector));
    }
}

void LinearSystem::load(const ScalarField& field, Vec vector) const {
    PetscScalar* values = nullptr;
    check(VecGetArrayWrite(vector, &values));
    PetscScalar* next = values;
    for_each_row(grid_.local(),
                 [&](const Cell& first, int length) { next = std::copy_n(&field.at(first), length, next); });
    check(VecRestoreArrayWrite(vector, &values));
}

void LinearSystem::store(Vec vector, ScalarField& field) const {
    const PetscScalar* values = nullptr;
    check(VecGetArrayRead(vector, &values));
    const PetscScalar* next = values;
    for_each_row(grid_.local(), [&](const Cell& first, int length) {
        std::copy_n(next, length, &field.at(first));
        next += length;
    });
    check(VecRestoreArrayRead(vector, &values));
}

int LinearSystem::solve(const ScalarField& rhs, double scale, ScalarField& x, bool from_zero, double tolerance) {
    load(rhs, residual_);
    check(VecScale(residual_, scale));
    if (from_zero) {
        check(VecZeroEntries(solution_));
    } else {
        load(x, solution_);
        check(MatMult(matrix_, solution_, change_));
        check(VecAXPY(residual_, -1, change_));
    }
    remove_mean(residual_);

    // PETSc solves for the change, at a size of one, so that none of its absolute thresholds depends on the units.
    PetscReal size = 0;
    check(VecNorm(residual_, NORM_INFINITY, &size));
    if (!std::isfinite(size)) {
        throw RunError("the right-hand side of the pressure equation is not finite");
    }
    int iterations = 0;
    if (size >= std::numeric_limits<double>::min()) {
        check(VecScale(residual_, 1 / size));
        remove_mean(residual_); // Of a nearly uniform residual, once leaves too much.
        iterations = iterate(tolerance);
        check(VecAXPY(solution_, size, change_));
    }
    remove_mean(solution_);
    store(solution_, x);
    return iterations;
}

int LinearSystem::iterate(double tolerance) {
    check(KSPSetTolerances(solver_, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    check(KSPSetFromOptions(solver_));
    check(KSPSolve(solver_, residual_, change_));
    PetscInt iterations = 0;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetIterationNumber(solver_, &iterations));
    check(KSPGetConvergedReason(solver_, &reason));
    if (reason < 0) {
        throw RunError(fmt::format("the pressure solve did not converge: PETSc stopped with {} after {} iterations. "
                                   "Loosen 'tolerance' or change 'options'",
                                   KSPConvergedReasons[reason], iterations));
    }
    return static_cast<int>(iterations);
}

} // namespace meniscus::petsc
