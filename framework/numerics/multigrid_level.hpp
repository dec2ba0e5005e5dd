/// One grid of the multigrid hierarchy, with its operator
///
///     (L x)[i] = sum over the cell's faces of beta (x[neighbour] - x[i]).
#pragma once

#include <meniscus/loops.hpp>

namespace meniscus::numerics::detail {

class MultigridLevel {
public:
    /// The finest level.
    explicit MultigridLevel(const Grid& finest);
    /// The next level has a cell for every two along each axis, and one for an odd last cell.
    [[nodiscard]] MultigridLevel coarser() const;

    /// For the finest level: beta = 1 / rho.
    void set_density(const MaterialField& rho);
    /// A coarse face conducts as the fine faces in it do side by side, over the longer way between its cells' centres.
    void take_coefficients(const MultigridLevel& fine);
    /// Sets `right` to the sum of the residual over each cell's children. The residual's ghost cells must be filled.
    void restrict_from(const MultigridLevel& fine, const ScalarField& residual);
    /// Adds `solution` to each cell's children in the solution of the finer level.
    void prolong_to(MultigridLevel& fine);

    /// The sum over this rank's cells of `term(index, (L x)[index], 1 / diagonal)`, where the diagonal is that of -L.
    /// The ghost cells of x must be filled if the term uses L x. It may write to its own cell of another field.
    template <class Term>
    double sweep(const ScalarField& x, Term term) const;

    Grid grid;
    /// Not on the finest level, whose right-hand side is the caller's.
    ScalarField right;
    ScalarField solution;
    ScalarField spare;

private:
    MultigridLevel(const Grid& own, const Cell& finest_cells, int depth);

    /// The distance from a cell's centre to the next one's, in the finest cells.
    [[nodiscard]] double distance(int axis, int cell) const;
    /// The cells whose values this rank makes from the finer level.
    [[nodiscard]] Box share_of(const MultigridLevel& fine) const;
    /// On a level that each rank has whole, joins the ranks' shares. The rest of the field must be zero.
    void join_shares(const MultigridLevel& fine, ScalarField& field) const;
    void find_varying_rows();

    Cell finest_cells_;
    int depth_;
    VectorField beta_;
    /// Most rows have these coefficients on all their faces, and are swept without loading any.
    Vector usual_{};
    std::vector<char> row_varies_;
};

/// The sweep's term in one cell. `beta(axis, index)` is the coefficient of a cell's upper face.
template <int Dimension, class Beta, class Term>
double term_at(Index i, const double* x, const Strides& s, const Beta& beta, const Term& term) {
    double flux = 0;
    double diagonal = 0;
    for_each_axis<Dimension>([&](auto a) {
        const Index next = a == 0 ? 1 : s[a];
        flux += beta(a, i) * (x[i + next] - x[i]) - beta(a, i - next) * (x[i] - x[i - next]);
        diagonal += beta(a, i) + beta(a, i - next);
    });
    return term(i, flux, 1 / diagonal);
}

template <int Dimension, class Beta, class Term>
double sweep_row(Index begin, Index end, const double* x, const Strides s, const Beta beta, const Term term) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = begin; i < end; ++i) {
        sum += term_at<Dimension>(i, x, s, beta, term);
    }
    return sum;
}

template <class Term>
double MultigridLevel::sweep(const ScalarField& x, Term term) const {
    const std::array faces{beta_[0].data(), beta_[1].data(), beta_[2].data()};
    const auto varying = [faces](int axis, Index i) { return faces[axis][i]; };
    const auto usual = [values = usual_](int axis, Index) { return values[axis]; };
    double total = 0;
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int axes = decltype(dimension)::value;
        vectorized([&] {
            const char* varies = row_varies_.data();
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                total += *varies++ != 0
                             ? sweep_row<axes>(begin, begin + length, x.data(), grid.strides(), varying, term)
                             : sweep_row<axes>(begin, begin + length, x.data(), grid.strides(), usual, term);
            });
        });
    });
    return total;
}

} // namespace meniscus::numerics::detail
