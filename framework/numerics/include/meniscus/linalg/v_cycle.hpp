/// The multigrid cycle, over any operator.
#pragma once

#include <span>
#include <vector>

namespace meniscus::linalg {

/// The weights of `degree` sweeps of Jacobi's method that together damp the eigenvalues from `least` to `most` as
/// Chebyshev's polynomial does. Unlike Gauss-Seidel it has no order, so it is the same on any ranks, and it vectorizes.
[[nodiscard]] std::vector<double> chebyshev_weights(int degree, double least, double most);

/// Those for a Laplacian. The modes that a coarser level cannot hold have the eigenvalues from 1 / dimension to 2.
[[nodiscard]] inline std::vector<double> laplacian_weights(int dimension) {
    return chebyshev_weights(2, 1.0 / dimension, 2);
}

/// Levels of A x = b, each with its own x and b. Depth 0 is the finest. D is the diagonal of A.
class Hierarchy {
public:
    virtual ~Hierarchy() = default;

    [[nodiscard]] virtual std::size_t levels() const = 0;
    /// Of the sweeps on the way down.
    [[nodiscard]] virtual std::span<const double> weights(std::size_t depth) const = 0;
    /// x = weight D^-1 b
    virtual void smooth_from_zero(std::size_t depth, double weight) = 0;
    /// x += weight D^-1 (b - A x)
    virtual void smooth(std::size_t depth, double weight) = 0;
    /// Sets the next level's b to the restriction of b - A x.
    virtual void restrict_residual(std::size_t depth) = 0;
    /// Adds the prolongation of the next level's x to x.
    virtual void add_correction(std::size_t depth) = 0;
    /// Sets the coarsest level's x and returns true, if there is a better way than to smooth it.
    virtual bool solve_coarsest() { return false; }
};

/// Sets the finest x to an approximation of A^-1 b. The way up mirrors the way down, so it is symmetric, as conjugate
/// gradients need.
void v_cycle(Hierarchy& hierarchy, std::size_t depth = 0);

} // namespace meniscus::linalg
