/// A viscosity for the eddies that the grid does not resolve.
#pragma once

#include <meniscus/numerics/momentum_terms.hpp>

namespace meniscus::adams_bashforth {

/// Central convection keeps the energy of an eddy one cell wide, which then lives on, at several times the real speeds,
/// and sets the time step. This adds the stress rho nu_s du_c/dx_a. With d the differences of u_c along a,
///
///     nu_s = max(0, C h sqrt|g du_a| - nu),       g = max(0, |d[-1] - 2 d[0] + d[1]| - 0.15 (|d[-1]| + |d[1]|)) / 2,
///
/// where du_a is the difference of u_a along c, or g again if a = c. It is exactly zero in waves over 12 cells long, in
/// a shear flow along the grid, on walls, and under a cell Reynolds number of about 1 / C. Between two densities it
/// takes the lesser.
class SubgridViscosity {
public:
    static constexpr int reach = 2;

    SubgridViscosity(const Step& step, double constant)
        : scale_(step.dt() / (step.grid().spacing() * step.grid().spacing())),
          length_(constant * step.grid().spacing()) {}

    /// Whether this step needs it. Only a flow that has blown up has a g above twice its peak.
    [[nodiscard]] bool may_act(const Step& step) const {
        const auto& [ambient, droplet, sigma] = step.problem().fluids.value();
        const double nu = std::min(ambient.viscosity / ambient.density, droplet.viscosity / droplet.density);
        return length_ * 2 * std::ranges::max(step.peak_velocity()) > nu;
    }

    template <class Velocity, int Dimension>
    constexpr double operator()(int c, const Velocity& u, const numerics::UniformFluid<Dimension>& fluid) const {
        const double nu = fluid.viscosity * fluid.inverse_density;
        return scale_ *
               numerics::net_outflow<Dimension>([&](int a, numerics::Offset at) { return stress(c, a, u, at, 1, nu); });
    }

    template <class Velocity, int Dimension>
    constexpr double operator()(int c, const Velocity& u, const numerics::VaryingFluid<Dimension>& fluid) const {
        const auto lesser = [&](double other) { return other < fluid.density ? other : fluid.density; };
        double net = 0;
        for_each_axis<Dimension>([&](auto a) {
            net += stress(c, a, u, numerics::here(), lesser(fluid.upper_density[a]), fluid.upper_viscosity[a]) -
                   stress(c, a, u, -numerics::e(a), lesser(fluid.lower_density[a]), fluid.lower_viscosity[a]);
        });
        return scale_ * net * fluid.inverse_density;
    }

private:
    /// On the upper face along a of the control volume at an offset.
    template <class Velocity>
    [[nodiscard]] constexpr double stress(int c, int a, const Velocity& u, numerics::Offset at, double rho,
                                          double mu) const {
        const double own = discrete::derivative(u, c, a, at);
        const double transposed = discrete::derivative(u, a, c, at);
        const double before = discrete::derivative(u, c, a, at - numerics::e(a));
        const double after = discrete::derivative(u, c, a, at + numerics::e(a));
        const double rough = std::abs(before - 2 * own + after) - 0.15 * (std::abs(before) + std::abs(after));
        const double g = rough > 0 ? 0.5 * rough : 0;
        const double excess = length_ * rho * (a == c ? g : std::sqrt(g * std::abs(transposed))) - mu;
        return (excess > 0 ? excess : 0) * own;
    }

    double scale_;
    double length_;
};

} // namespace meniscus::adams_bashforth
