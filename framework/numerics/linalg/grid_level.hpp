/// One grid of the multigrid hierarchy, with its operator
///
///     (A x)[i] = sum over the cell's faces of beta (x[i] - x[neighbour]).
#pragma once

#include <meniscus/discrete/operators.hpp>
#include <meniscus/linalg/staggered_transfer.hpp>

namespace meniscus::linalg::detail {

class GridLevel {
public:
    GridLevel(const Grid& own, const Cell& finest_cells, int depth);
    /// The next level has a cell for every two along each axis, and one for an odd last cell.
    [[nodiscard]] GridLevel coarser() const;

    /// For the finest level: beta = 1 / rho.
    void set_density(const MaterialField& rho);
    /// A coarse face conducts as the fine faces in it do side by side, over the longer way between its cells' centres.
    void take_coefficients(const GridLevel& fine, StaggeredTransfer& transfer);

    /// The sum over this rank's cells of `term(index, (A x)[index], 1 / diagonal)`.
    /// The ghost cells of x must be filled if the term uses A x. It may write to its own cell of another field.
    template <class Term>
    double sweep(const ScalarField& x, Term term) const;

    Grid grid;
    /// Not on the finest level, whose right-hand side is the caller's.
    ScalarField rhs;
    ScalarField solution;
    ScalarField spare;

private:
    /// The distance from a cell's centre to the next one's, in the finest cells.
    [[nodiscard]] double distance(int axis, int cell) const;
    void find_varying_rows();

    Cell finest_cells_;
    int depth_;
    VectorField beta_;
    /// Most rows have these coefficients on all their faces, and are swept without loading any.
    Vector usual_{};
    std::vector<char> row_varies_;
};

/// `beta(axis, index)` is the coefficient of a cell's upper face.
template <class Metric, class Beta, class Term>
double sweep_row(const Metric metric, Index begin, Index end, const double* x, const Beta beta, const Term term) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = begin; i < end; ++i) {
        sum += term(i, -discrete::laplacian(metric, beta, x, i), 1 / discrete::laplacian_diagonal(metric, beta, i));
    }
    return sum;
}

template <class Term>
double GridLevel::sweep(const ScalarField& x, Term term) const {
    const auto varying = discrete::on_faces(beta_);
    const auto usual = [values = usual_](int axis, Index) { return values[axis]; };
    double total = 0;
    discrete::with_metric(grid, [&](auto metric) {
        vectorized([&] {
            const char* varies = row_varies_.data();
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                total += *varies++ != 0 ? sweep_row(metric, begin, begin + length, x.data(), varying, term)
                                        : sweep_row(metric, begin, begin + length, x.data(), usual, term);
            });
        });
    });
    return total;
}

} // namespace meniscus::linalg::detail
