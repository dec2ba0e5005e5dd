/// One grid of the viscous multigrid, with the operator A of stress_stencil.hpp. Differences are not divided by the
/// spacing.
#pragma once

#include "stress_stencil.hpp"

#include <meniscus/discrete/geometry.hpp>
#include <meniscus/discrete/material_rows.hpp>

namespace meniscus::stokes {

/// What solids and pressure openings add to a level's coefficients. In a plain box it holds nothing.
struct Walls {
    /// 1 on the faces that are unknowns, and else 0.
    VectorField is_open;
    /// What adds to the diagonal.
    VectorField drag;
    /// What multiplies a correction from the next level, and the residual that goes there.
    VectorField transfer_weight;
    /// Those against pressure openings, which have no normal stress.
    std::vector<Index> dirichlet_cells;
};

class StressLevel {
public:
    /// The finest level of a plain box reads the materials where they are. Any other `stores` its coefficients.
    StressLevel(const Grid& own, bool stores);

    /// For the finest level: m = `inertia` rho. They need one layer of ghost cells, and must last while they are in
    /// use.
    void set_materials(const MaterialField& rho, const MaterialField& mu, double inertia);
    /// From now on the level has the faces that are open, in some rows.
    void add_walls(VectorField is_open, std::vector<Index> dirichlet_cells, discrete::FluidRows fluid);
    /// Follows any change of the coefficients.
    void update_diagonal();

    /// Sets the viscous part of the inverse Schur complement: the pressure with which the viscosity resists a unit of
    /// divergence in each cell. That is 2 mu, or more in a fluid whose faces a more viscous one holds.
    void find_schur_diagonal(ScalarField& out);

    // These need the ghost cells of v.

    /// out = A v + grad q - force, or `f` less that
    void apply(const VectorField& v, const ScalarField& q, const Vector& force, const VectorField* f,
               VectorField& out) const;
    /// out = b - A v, times the transfer's weight
    void residual(const VectorField& v, const VectorField& b, VectorField& out) const;
    /// out = v + weight (b - A v) / diagonal
    void smooth(const VectorField& v, const VectorField& b, double weight, VectorField& out) const;
    /// The same for v = 0.
    void smooth_from_zero(const VectorField& b, double weight, VectorField& out) const;
    /// This rank's sum of m v^2 + tau : D.
    [[nodiscard]] double energy(const VectorField& v) const;

    Grid grid;
    discrete::FluidRows rows;
    Walls walls;
    /// If it stores them: in cells. On a face it is the mean of two, unless the density has its own values there.
    ScalarField mass;
    /// In cells and on edges, like the parts of a MaterialField.
    std::array<ScalarField, 4> viscosity;

private:
    [[nodiscard]] bool stores() const { return mass.data() != nullptr; }
    /// Calls `launch(rows, kernels...)`, with `kernel(fluid, index)` bound to each kind of fluid that the level has.
    template <class Kernel, class Launch>
    auto with_fluids(Kernel kernel, Launch launch) const;
    template <class Kernel, class Launch>
    auto with_stored_fluid(Kernel kernel, Launch launch) const;
    /// Sets `out[c][i] = value(fluid, c, i)`.
    template <class Value>
    void sweep(VectorField& out, Value value) const;

    [[nodiscard]] loops::FaceView stored_masses() const;

    VectorField inverse_diagonal_;
    /// Empty unless the level stores a density that has values on faces.
    VectorField face_mass_;

    // The materials, with m = inertia rho.
    double inertia_ = 0;
    loops::MaterialView density_{};
    loops::FaceView face_density_{};
    loops::MaterialView viscosity_{};
    discrete::EdgeViscosity edges_;
    discrete::MaterialRows material_rows_;
};

} // namespace meniscus::stokes
