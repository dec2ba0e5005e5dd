/// What the grid misses of a surface's answer to a tangential stress tau.
///
/// The velocity has a peak on the surface, and spreading the stress over a layer of cells cuts b tau off it. With that
/// slip the flux of surfactant gains c b grad_s(sigma): a diffusion, whose coefficient is b times the Gibbs elasticity.
/// It takes the error of first order out of the drag, and damps the waves along the surface that the grid cannot carry.
#pragma once

#include <meniscus/numerics/stress_layer.hpp>

namespace meniscus::surfactant {

/// b, for droplets that are at most `widest` cells across.
///
/// In a steady flow it is a length over mu_1 + mu_2: 0.55 cells, which is fitted to Levich's drag, or the shift of the
/// stress's layer if that is more. Where the boundary layers of the droplet's slowest oscillation are thinner, it is
/// their impedance (Levich 1962).
[[nodiscard]] inline double slip_coefficient(const Fluids& fluids, double h, double widest) {
    const auto& [outer, inner, sigma] = fluids;
    const double rho = outer.density + inner.density;
    // This viscosity is far too small to act on the grid. With none at all, b would be infinite.
    const double least = 1e-4 * std::sqrt(rho * sigma * h);
    const double length = std::max(0.55, std::abs(numerics::StressLayer(fluids).shift())) * h;
    const double frequency = std::sqrt(64 * sigma / (rho * std::pow(widest * h, 3)));
    const auto impedance = [&](const Fluid& fluid) {
        return std::sqrt(0.5 * frequency * fluid.density * std::max(fluid.viscosity, least));
    };
    return 1 / std::max((outer.viscosity + inner.viscosity) / length, impedance(outer) + impedance(inner));
}

} // namespace meniscus::surfactant
