/// One grid of the viscous multigrid, with its operator
///
///     A v = m v - div(mu (grad v + grad v^T)),
///
/// in which differences are not divided by the spacing.
#pragma once

#include "walls.hpp"

#include <meniscus/loops.hpp>

namespace meniscus::stokes {

/// Whether a boundary gives the velocity along it.
[[nodiscard]] inline bool holds_tangents(SideType side) {
    return side == SideType::no_slip || side == SideType::inflow;
}

/// Fills the ghost cells of a correction to the velocity, which leaves the boundary conditions as they are.
void fill_homogeneous_halo(const Grid& grid, VectorField& v, int reach = 1);

class StressLevel {
public:
    explicit StressLevel(const Grid& own);

    /// For the finest level: m = `inertia` rho. Needs one layer of ghost cells.
    void set_materials(const MaterialField& rho, const MaterialField& mu, double inertia);
    /// Sets the viscosity on edges to a mean of the cells around them.
    void average_to_edges(Mean mean);
    /// From now on the level passes over the closed faces, and `set_walls` follows each change of the materials.
    void add_walls(Walls own, numerics::FluidRows fluid);
    /// `device` is null on a coarse level.
    void set_walls(const Device* device);
    /// Follows any change of the coefficients.
    void find_diagonal();

    /// Sets the pressure with which the viscosity resists a unit of divergence in each cell. That is 2 mu, or more in
    /// thin fluid whose faces the thick fluid holds.
    void find_resistance(ScalarField& out);

    /// `fill_homogeneous_halo`, as far as the fluid needs it.
    void fill_halo(VectorField& v) const;

    // These need the ghost cells of v.

    /// out = A v + grad q
    void apply(const VectorField& v, const ScalarField& q, VectorField& out) const;
    /// out = b - A v, times the walls' weight
    void residual(const VectorField& v, const VectorField& b, VectorField& out) const;
    /// out = v + weight (b - A v) / diagonal
    void smooth(const VectorField& v, const VectorField& b, double weight, VectorField& out) const;
    /// The same for v = 0.
    void smooth_from_zero(const VectorField& b, double weight, VectorField& out) const;
    /// This rank's sum of m v^2 + 2 mu D(v) : D(v).
    [[nodiscard]] double energy(const VectorField& v) const;

    Grid grid;
    numerics::FluidRows rows;
    std::optional<Walls> walls;
    /// In cells; on a face it is the mean of two.
    ScalarField mass;
    /// In cells and on edges, like the parts of a MaterialField.
    std::array<ScalarField, 4> viscosity;

    /// The eigenvalues of A / diagonal are at most 1, and at least this for the waves that a coarser level cannot hold.
    static constexpr double least_rough_eigenvalue = 1.0 / 12;
    /// Where inertia alone acts they are in the middle of that range, so that one sweep is exact.
    static constexpr double inertial_eigenvalue = 0.5 * (1 + least_rough_eigenvalue);

private:
    template <class Term>
    void sweep(const VectorField& v, VectorField& out, Term term) const;

    VectorField inverse_diagonal_;
    /// Outside one stretch of each row the coefficients are these, and a sweep loads none.
    std::vector<Stretch> varying_;
    double usual_mass_ = 1;
    double usual_viscosity_ = 0;
};

} // namespace meniscus::stokes
