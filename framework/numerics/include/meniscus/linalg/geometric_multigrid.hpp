/// Geometric multigrid for the pressure equation of a plain box.
#pragma once

#include <meniscus/linalg/staggered_transfer.hpp>
#include <meniscus/linalg/v_cycle.hpp>

namespace meniscus::linalg {

namespace detail {
class GridLevel;
} // namespace detail

/// Solves -div(grad(x) / rho) = b by conjugate gradients, with a V-cycle as the preconditioner. Differences are not
/// divided by the spacing, rho is the density's mean on each face, and a boundary that is not periodic is a Neumann
/// one. It takes any grid, and its iterates do not depend on the ranks but for round-off. All ranks make each call.
class GeometricMultigrid final : private Hierarchy {
public:
    /// The memory that it takes, for `Setup::reserve_fields`.
    [[nodiscard]] static double fields(int dimension) { return dimension == 3 ? 6.9 : 6.7; }

    /// The grid must outlive it.
    explicit GeometricMultigrid(const Grid& grid);
    ~GeometricMultigrid() override;

    /// Comes before the first solve. Needs one layer of ghost cells.
    void set_density(const MaterialField& density);

    /// Sets `x` to the solution with zero mean, and overwrites `b`, whose mean it ignores. It ends once the error, in
    /// the norm sqrt(sum of |grad e|^2 / rho), has fallen by about `tolerance` or is under `floor`. Returns the
    /// iterations. Throws RunError if they do not converge.
    int solve(ScalarField& b, ScalarField& x, double tolerance, double floor = 0);

    /// One V-cycle from zero, for an iteration of the caller's: a symmetric approximation of the solution for a `b`
    /// with zero mean. It lasts until the next call.
    [[nodiscard]] const ScalarField& precondition(const ScalarField& b);

private:
    [[nodiscard]] std::size_t levels() const override;
    [[nodiscard]] std::span<const double> weights(std::size_t /*depth*/) const override { return jacobi_weights_; }
    void smooth_from_zero(std::size_t depth, double weight) override;
    void smooth(std::size_t depth, double weight) override;
    void restrict_residual(std::size_t depth) override;
    void add_correction(std::size_t depth) override;

    [[nodiscard]] const ScalarField& rhs(std::size_t depth) const;

    discrete::FluidRows rows_;
    std::vector<double> jacobi_weights_;
    std::vector<detail::GridLevel> levels_;
    /// From each level to the next.
    std::vector<StaggeredTransfer> transfers_;
    const ScalarField* finest_rhs_ = nullptr;
    /// This rank's part of b . x, as the last sweep left it.
    double product_ = 0;
    ScalarField direction_;
};

} // namespace meniscus::linalg
