/// Solves the generalized Stokes system, in which differences are not divided by the spacing:
///
///     A v - h^2 L v + grad q - F = f,       div v = 0.
///
/// A is the viscous operator of stress_stencil.hpp, and L the sum of the terms that other stages contribute. The
/// uniform force F is zero, but along an axis on which it constrains the mean of v.
#pragma once

#include "unknowns.hpp"
#include "viscous_multigrid.hpp"

#include <meniscus/discrete/pressure_equation.hpp>
#include <meniscus/linalg/gmres.hpp>
#include <meniscus/numerics/stokes_term.hpp>

namespace meniscus::stokes {

/// The mean of v along each axis that has a constraint.
using Means = std::array<std::optional<double>, 3>;

class StokesSolver {
public:
    struct Settings {
        /// The error falls to this share of the guess's, or of 3% of the flow if that is less.
        double tolerance;
        int most_iterations;
    };

    /// The memory that it takes unless a solve stalls, for `Setup::reserve_fields`.
    [[nodiscard]] static double fields(const Setup& setup);

    StokesSolver(discrete::PressureEquation& equation, std::vector<StokesTerm*> terms);

    /// Sets m = `inertia` rho and mu, and gives the pressure equation its coefficients.
    void set_materials(const Step& step, double inertia);
    [[nodiscard]] double drag(int c, const Device::WallFace& wall) const { return finest().walls.drag[c][wall.face]; }

    /// Improves a guess, whose ghost cells hold the boundary conditions. `pressure_scale` is the magnitude of a
    /// pressure whose gradient has been taken out of f. Returns the number of V-cycles. Throws RunError if it does not
    /// converge.
    int solve(const VectorField& f, const Means& means, double pressure_scale, const Settings& settings, Solution& x);

    /// Free between solves.
    [[nodiscard]] ScalarField& scratch() { return gmres_.rhs().pressure; }

private:
    [[nodiscard]] const StressLevel& finest() const { return viscous_.finest(); }
    template <class Any>
    void apply(const Any& x, const VectorField* f, Unknowns& z, Unknowns& dual);
    void apply_momentum(const VectorField& v, const ScalarField& q, const Vector& force, const VectorField* f,
                        VectorField& out);
    void precondition_pressure(ScalarField& rhs, ScalarField& z);
    void find_response();
    void restore_means(const VectorField& f, Solution& x);
    [[nodiscard]] double total_of_terms(const VectorField& v, int c);
    [[nodiscard]] double round_off(const Solution& x, double pressure_scale) const;
    [[nodiscard]] Vector constrained_sums(const VectorField& v) const;

    discrete::PressureEquation& equation_;
    const discrete::Geometry& geometry_;
    const Grid& grid_;
    std::vector<StokesTerm*> terms_;
    ViscousMultigrid viscous_;
    linalg::Gmres<StokesSpace> gmres_;
    ScalarField schur_diagonal_;

    // Of the present step.
    const MaterialField* rho_ = nullptr;
    const MaterialField* mu_ = nullptr;
    MaterialBounds bounds_;
    double inertia_ = 0;
    Means means_;
    /// The sum of v that a unit of F drives.
    Vector response_{};
};

} // namespace meniscus::stokes
