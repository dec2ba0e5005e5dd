/// A V-cycle for the viscous operator of stress_stencil.hpp.
#pragma once

#include "stress_level.hpp"

#include <meniscus/linalg/staggered_transfer.hpp>
#include <meniscus/linalg/v_cycle.hpp>

namespace meniscus::stokes {

/// It takes any grid, and its results do not depend on the ranks but for round-off. All ranks make each call.
class ViscousMultigrid final : private linalg::Hierarchy {
public:
    /// The geometry must outlive it.
    explicit ViscousMultigrid(const discrete::Geometry& geometry);

    /// m = `inertia` rho. Needs one layer of ghost cells.
    void set_materials(const MaterialField& rho, const MaterialField& mu, double inertia);

    [[nodiscard]] const StressLevel& finest() const { return levels_.front().stress; }
    [[nodiscard]] StressLevel& finest() { return levels_.front().stress; }
    /// Beside walls: the velocity that a unit force drives along each axis at a unit viscosity, with no pressure.
    [[nodiscard]] const VectorField& unit_flow() const { return unit_flow_; }

    /// Sets v, and its ghost cells, to a symmetric, positive approximation of A^-1 b.
    void precondition(const VectorField& b, VectorField& v);

private:
    struct Level {
        StressLevel stress;
        VectorField spare;
        /// The finest level borrows the caller's.
        VectorField rhs{};
        VectorField solution{};
        /// On a coarse level beside walls: the drag over the viscosity.
        VectorField unit_drag{};
    };

    [[nodiscard]] std::size_t levels() const override { return levels_.size(); }
    [[nodiscard]] std::span<const double> weights(std::size_t depth) const override {
        return depth == 0 ? finest_weights_ : coarse_weights_;
    }
    void smooth_from_zero(std::size_t depth, double weight) override;
    void smooth(std::size_t depth, double weight) override;
    void restrict_residual(std::size_t depth) override;
    void add_correction(std::size_t depth) override;
    [[nodiscard]] const VectorField& rhs(std::size_t depth) const {
        return depth == 0 ? *finest_rhs_ : levels_[depth].rhs;
    }

    /// Follows the restriction of the finer level's mass and viscosity.
    void finish_materials(std::size_t depth);

    // In fit_walls.cpp.
    struct Fit;
    void fit_walls();
    [[nodiscard]] Fit fit_level(std::size_t depth, Fit& fine);
    void fit_drag(std::size_t depth, Fit& fit);

    const discrete::Geometry& geometry_;
    /// Of the sweeps on the way down. GMRES gains more from another cycle than from a second sweep on the finest level.
    std::vector<double> finest_weights_ = linalg::chebyshev_weights(1, least_rough_eigenvalue, 1);
    std::vector<double> coarse_weights_ = linalg::chebyshev_weights(3, least_rough_eigenvalue, 1);
    std::vector<Level> levels_;
    /// From each level to the next.
    std::vector<linalg::StaggeredTransfer> transfers_;
    const VectorField* finest_rhs_ = nullptr;
    VectorField unit_flow_;
};

} // namespace meniscus::stokes
