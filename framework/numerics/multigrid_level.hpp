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

template <class Term>
double MultigridLevel::sweep(const ScalarField& x, Term term) const {
    double total = 0;
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int axes = decltype(dimension)::value;
        const std::array faces{beta_[0].data(), beta_[1].data(), beta_[2].data()};
        const Vector usual = usual_;
        const Strides s = grid.strides();
        const double* const p = x.data();
        vectorized([this, &total, term, faces, usual, s, p] {
            const auto sweep_row = [&](Index begin, Index end, auto beta) {
                double sum = 0;
#pragma omp simd reduction(+ : sum)
                for (Index i = begin; i < end; ++i) {
                    double flux = 0;
                    double diagonal = 0;
                    for_each_axis<axes>([&](auto a) {
                        const Index next = a == 0 ? 1 : s[a];
                        flux += beta(a, i) * (p[i + next] - p[i]) - beta(a, i - next) * (p[i] - p[i - next]);
                        diagonal += beta(a, i) + beta(a, i - next);
                    });
                    sum += term(i, flux, 1 / diagonal);
                }
                total += sum;
            };
            const char* varies = row_varies_.data();
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                if (*varies++ != 0) {
                    sweep_row(begin, begin + length, [faces](auto a, Index i) { return faces[a][i]; });
                } else {
                    sweep_row(begin, begin + length, [usual](auto a, Index) { return usual[a]; });
                }
            });
        });
    });
    return total;
}

} // namespace meniscus::numerics::detail
