/// GMRES on the unknowns of the Stokes system.
#pragma once

#include <meniscus/field.hpp>
#include <meniscus/grid.hpp>
#include <meniscus/internal/fluid_rows.hpp>

#include <functional>

namespace meniscus::stokes {

/// The velocity, the pressure, and the uniform force that holds a mean velocity.
struct Unknowns {
    explicit Unknowns(const Layout& layout) : velocity(layout), pressure(layout) {}

    VectorField velocity;
    ScalarField pressure;
    Vector force{};
};

/// The same in fields that are kept elsewhere.
struct Solution {
    VectorField& velocity;
    ScalarField& pressure;
    Vector force{};
};

/// Solves T x = z, where the left preconditioner is part of T and z, and minimizes the residual in the norm of a
/// symmetric, positive W. It never applies W, but is given W z beside each z. Ghost cells go along with the sums, so
/// those of W z must be zero.
class Gmres {
public:
    /// Sets `Tx`, and `dual()` to W T x.
    using Operator = std::function<void(const Unknowns& x, Unknowns& Tx)>;

    struct Outcome {
        int iterations;
        double residual;
    };

    explicit Gmres(const Grid& grid);
    /// From now on it passes over all but these cells and their neighbours.
    void confine(const numerics::FluidRows& rows);

    /// The caller sets this to z, and `dual()` to W z.
    [[nodiscard]] Unknowns& right() { return basis_.front(); }
    [[nodiscard]] Unknowns& dual() { return dual_; }
    /// Then this gives the norm of z,
    [[nodiscard]] double norm() const;
    /// and this iterates until the residual is under `target`, and adds the solution to `x`.
    Outcome improve(Solution& x, const Operator& T, double norm, double target, int most_iterations);

private:
    /// The products of `dual()` with the first vectors of the basis.
    [[nodiscard]] std::vector<double> products(std::size_t count) const;
    /// x = own x + the sum of the first vectors of the basis times their factors.
    template <class Any>
    void combine(Any& x, double own, const std::vector<double>& factors) const;

    const Grid& grid_;
    /// Stretches of memory that cover the cells, without and with a layer of ghost cells.
    std::array<std::vector<std::array<Index, 2>>, 2> ranges_;
    /// It grows as it is needed.
    std::vector<Unknowns> basis_;
    Unknowns dual_;
};

} // namespace meniscus::stokes
