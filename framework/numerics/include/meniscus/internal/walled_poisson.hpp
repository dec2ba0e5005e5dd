/// The pressure equation beside solids and pressure openings. Differences are not divided by the spacing.
///
/// Fluid crosses the cells against a pressure opening straight, so those are no unknowns. They are *held* at the
/// opening's pressure, and the face behind each of them stands for the 1.5 cells from the boundary to the next centre.
#pragma once

#include <meniscus/device.hpp>
#include <meniscus/internal/network.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// Whether a run needs this in place of the Poisson solver.
[[nodiscard]] inline bool is_obstructed(const Grid& grid) {
    return grid.device() != nullptr && grid.device()->obstructs();
}

/// Solves -div(K grad x) = b in the fluid, with x = 0 in the held cells. All ranks make each call.
class WalledPoisson {
public:
    struct Held {
        Index cell;
        /// The face behind it, and the cell behind that.
        Index face;
        Index next;
        const Device::Opening* opening;
    };
    static constexpr double held_length = 1.5;

    [[nodiscard]] static double fields(int dimension) { return Network::fields(dimension) + dimension + 1; }
    explicit WalledPoisson(const Grid& grid);

    /// They hold all cells of the fluid.
    [[nodiscard]] const FluidRows& rows() const { return network_.rows(); }
    /// 1 in the cells that are unknowns, and on the open faces between cells; else 0.
    [[nodiscard]] const ScalarField& is_free() const { return network_.is_node(); }
    [[nodiscard]] const VectorField& is_open() const { return is_open_; }
    [[nodiscard]] const std::vector<Held>& held() const { return held_; }

    /// The caller sets K in `rows`, and then calls `update`, which closes the walls and lengthens the held faces.
    [[nodiscard]] VectorField& mobility() { return network_.links; }
    void update();

    /// Takes the mean out of each component whose level no opening sets, and clears the cells that are no unknowns.
    void remove_means(ScalarField& x) const;
    /// As `Network::solve`, for any b.
    int solve(ScalarField& b, ScalarField& x, double tolerance, double floor = 0);
    [[nodiscard]] const ScalarField& precondition(const ScalarField& b) { return network_.precondition(b); }
    void exchange(ScalarField& x) const { network_.exchange(x); }

    /// u -= scale K grad x
    void subtract_gradient(double scale, const ScalarField& x, VectorField& u) const;
    /// u -= K grad x, for the x that leaves no divergence. The faces around this rank's cells must be set. Returns the
    /// number of V-cycles.
    int project(VectorField& u, ScalarField& x, double tolerance);

    /// Sets the held cells to `scale` times their openings' pressures, with the ambient fluid's hydrostatic one.
    void hold(const Problem& problem, double time, double scale, ScalarField& x) const;
    /// Gives the held cells of a solution the pressure at their centres.
    void release(ScalarField& pressure) const;

private:
    const Grid& grid_;
    const Device& device_;
    std::vector<Held> held_;
    VectorField is_open_;
    Network network_;
    ScalarField divergence_;
};

/// The ambient fluid's hydrostatic pressure from the origin, along the axes that are not periodic.
[[nodiscard]] double hydrostatic_pressure(const Problem& problem, const Vector& x);

/// Of a wall face of component c. `link(a, i)` is the viscosity on the upper face along a of the control volume i.
template <class Link>
[[nodiscard]] double wall_viscosity(const Grid& grid, const Device::WallFace& face, Link link) {
    double mu = 0;
    for (int a = 0; a < grid.dimension(); ++a) {
        mu += face.shares[a][0] * link(a, face.face - grid.strides()[a]) + face.shares[a][1] * link(a, face.face);
    }
    return mu;
}

/// That `link` for a material. Needs a reach of 1.
[[nodiscard]] inline double link_viscosity(const MaterialField& mu, int c, int a, Index i) {
    const Strides& s = mu.layout().strides();
    if (a == c) {
        return mu[i + s[c]];
    }
    return mu.parts() > 1 ? mu.background() + mu.excess(a + c)[i]
                          : edge_mean(mu.edge_mean, mu[i], mu[i + s[a]], mu[i + s[c]], mu[i + s[a] + s[c]]);
}

} // namespace meniscus::numerics
