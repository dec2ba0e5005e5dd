/// Aggregation multigrid on chosen cells of the grid, such as those of the fluid.
#pragma once

#include <meniscus/discrete/fluid_rows.hpp>
#include <meniscus/linalg/v_cycle.hpp>

namespace meniscus::linalg {

namespace detail {
class GraphLevels;
} // namespace detail

/// Some cells of the grid are nodes, and each face between cells is an edge with a weight. It solves
///
///     (A x)[i] = shift[i] x[i] + sum over the cell's faces of weight (x[i] - x[neighbour]) = b[i],
///
/// with the Dirichlet value x = 0 in a cell that is no node, and beyond the box. A coarse node is a connected set of
/// nodes in a block, so no level joins two channels across a wall. The iterates do not depend on the ranks but for
/// round-off if the grid's cuts are even, as they are in a run with solids. All ranks make each call.
class GraphLaplacian final : private Hierarchy {
public:
    /// The memory that it takes, for `Setup::reserve_fields`.
    static constexpr double fields = 8;

    /// `is_node` is 0 or 1. `is_edge` is above 0 on the faces that will ever have a weight, with the lower ones of this
    /// rank's first cells. The grid must outlive it.
    GraphLaplacian(const Grid& grid, const ScalarField& is_node, const VectorField& is_edge);
    ~GraphLaplacian() override;

    /// They hold the nodes, and both cells of each edge.
    [[nodiscard]] const discrete::FluidRows& rows() const { return rows_; }

    /// The weights need the same faces as `is_edge`, and must last while they are in use. A null shift is zero.
    void set_coefficients(const VectorField& weights, const ScalarField* shift = nullptr);

    /// Sets `x` in `rows`, and its ghost cells, and overwrites `b`, which must have no part in the null space. It ends
    /// once the error's energy norm has fallen by about `tolerance`, or is under `floor`. Returns the iterations of
    /// conjugate gradients. Throws RunError if they do not converge.
    int solve(ScalarField& b, ScalarField& x, double tolerance, double floor = 0);

    /// One V-cycle from zero: a symmetric approximation of the solution. It lasts until the next call.
    [[nodiscard]] const ScalarField& precondition(const ScalarField& b);

private:
    // Two levels: the grid, and the lists of the coarse graphs, which a cycle of their own solves.
    [[nodiscard]] std::size_t levels() const override { return 2; }
    [[nodiscard]] std::span<const double> weights(std::size_t /*depth*/) const override { return jacobi_weights_; }
    void smooth_from_zero(std::size_t depth, double weight) override;
    void smooth(std::size_t depth, double weight) override;
    void restrict_residual(std::size_t depth) override;
    void add_correction(std::size_t depth) override;
    bool solve_coarsest() override;

    template <class Body>
    decltype(auto) with_product(ScalarField& x, Body body);

    const Grid& grid_;
    discrete::FluidRows rows_;
    std::vector<double> jacobi_weights_;
    const VectorField* weights_ = nullptr;
    const double* rhs_ = nullptr;
    const double* shift_ = nullptr;
    /// The shift where there is none. It takes no memory, since it is never written.
    ScalarField zero_;
    /// Of the diagonal. It is above 0 at the nodes, and 0 elsewhere.
    ScalarField inverse_;
    ScalarField solution_;
    ScalarField spare_;
    ScalarField direction_;
    std::unique_ptr<detail::GraphLevels> coarse_;
};

} // namespace meniscus::linalg
