/// GMRES (Saad and Schultz, 1986), over any operator and any kind of vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::linalg {

/// The small side of Arnoldi's process: the Hessenberg matrix H of T in the basis, which grows by columns, and the
/// least squares of |e_0 - H y|, by Givens rotations.
///
/// The basis is orthogonal by classical Gram-Schmidt, with the new norm from Pythagoras, which takes one reduction over
/// the ranks for each iteration. Its newest vector is made orthogonal only if another iteration needs it.
class Hessenberg {
public:
    /// Takes the products of the newest vector with the whole basis, itself last, in units of the first one's square.
    void add_column(std::vector<double> products);

    [[nodiscard]] double residual_norm() const { return std::abs(rhs_.back()); }
    /// The factors of the whole basis that make its newest vector orthogonal.
    [[nodiscard]] const std::vector<double>& orthogonalizer() const { return orthogonalizer_; }
    /// Those that make the solution y, to which it may add the residual e_0 - H y.
    [[nodiscard]] std::vector<double> solution(bool adds_residual) const;

private:
    struct Rotation {
        double cosine;
        double sine;

        void apply(double& a, double& b) const;
    };

    std::vector<double> rhs_{1};
    std::vector<double> orthogonalizer_{1};
    std::vector<Rotation> rotations_;
    std::vector<std::vector<double>> triangle_;
};

/// When a restart cycle ends.
struct Restart {
    /// For the norm of the residual.
    double target = 0;
    int most_iterations = 0;
    /// Where T is near the identity, the residual is near the error that is left, and adding it costs nothing.
    bool adds_residual = false;
};

/// Solves T x = z, where any left preconditioner is part of T and z. It minimizes the residual in the norm of a
/// symmetric, positive W, which it never applies: it is given the dual W z beside each z. For the plain norm, copy z.
///
/// A `Space` has a type `Vector`, and these, in which `xs` is a span of vectors:
///
///     Vector make();                                            // zero
///     std::vector<double> products(xs, const Vector& y);        // each x . y, over all ranks
///     void combine(x, double own, factors, xs);                 // x = own x + the sum of factors times xs
template <class Space>
class Gmres {
public:
    using Vector = typename Space::Vector;

    struct Outcome {
        int iterations;
        double residual;
    };

    explicit Gmres(Space space) : space_(std::move(space)), dual_(space_.make()) { basis_.push_back(space_.make()); }

    /// The caller sets this to z, and `dual()` to W z. Between cycles both are free.
    [[nodiscard]] Vector& rhs() { return basis_.front(); }
    [[nodiscard]] Vector& dual() { return dual_; }
    /// Then this gives the norm of z,
    [[nodiscard]] double rhs_norm() const { return std::sqrt(std::abs(space_.products(first(1), dual_).front())); }

    /// and this iterates, and adds the solution to `x`. `apply(v, Tv, dual)` sets T v and W T v.
    template <class Solution, class Operator>
    Outcome restart_cycle(Solution& x, Operator apply, double norm, const Restart& restart) {
        Hessenberg H;
        std::size_t k = 0;
        for (; norm * H.residual_norm() > restart.target && std::cmp_less(k, restart.most_iterations); ++k) {
            if (basis_.size() == k + 1) {
                basis_.push_back(space_.make());
            }
            const std::span<const double> factors = H.orthogonalizer();
            space_.combine(basis_[k], factors.back(), factors.first(k), first(k));
            apply(std::as_const(basis_[k]), basis_[k + 1], dual_);
            // Every vector of the basis has the norm of z, which spares a pass that would scale z.
            std::vector<double> products = space_.products(first(k + 2), dual_);
            std::ranges::for_each(products, [norm](double& product) { product = product / norm / norm; });
            H.add_column(std::move(products));
        }
        const std::vector<double> factors = H.solution(restart.adds_residual);
        space_.combine(x, 1, std::span(factors), first(factors.size()));
        return {static_cast<int>(k), norm * H.residual_norm()};
    }

private:
    [[nodiscard]] std::span<const Vector> first(std::size_t count) const { return {basis_.data(), count}; }

    Space space_;
    /// It grows as it is needed.
    std::vector<Vector> basis_;
    Vector dual_;
};

} // namespace meniscus::linalg
