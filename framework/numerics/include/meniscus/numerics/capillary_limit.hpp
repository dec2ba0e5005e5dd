/// The longest stable steps of an explicit surface tension.
#pragma once

#include <meniscus/numerics/interface_curvature.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/present_tension.hpp>

#include <numbers>

namespace meniscus::numerics {

/// The time scales of the shortest capillary wave on the grid.
struct CapillaryWave {
    /// sqrt((rho_1 + rho_2) h^3 / (4 pi sigma)) (Brackbill, Kothe and Zemach, J. Comput. Phys. 100, 1992). It is
    /// infinite with no tension.
    double inertial = std::numeric_limits<double>::infinity();
    /// (mu_1 + mu_2) h / sigma, in which it creeps flat. It is 0 with no tension.
    double creeping = 0;
    /// The same as the grid has it. The interface of a viscous droplet lies in up to a cell of ambient fluid, so
    /// however viscous the droplet is, the wave meets no more than about 16 times the ambient viscosity.
    double resisted = 0;

    CapillaryWave(const Step& step, double sigma) {
        if (sigma > 0 && step.problem().level_sets > 0) {
            const MaterialBounds& materials = step.materials();
            const double h = step.grid().spacing();
            const double mu = materials.interface_viscosity;
            const double ambient = step.problem().fluids.value().ambient.viscosity;
            const double extra = mu - 2 * ambient;
            inertial = std::sqrt(materials.interface_density * h * h * h / (4 * std::numbers::pi * sigma));
            creeping = mu * h / sigma;
            resisted = extra > 0 ? ambient * (2 + 14 * extra / (extra + 14 * ambient)) * h / sigma : creeping;
        }
    }

    /// For the greatest tension. The stage must read `fields::present_tension`.
    [[nodiscard]] static CapillaryWave of(const Step& step) { return {step, PresentTension::of(step).greatest}; }

    /// The limit without viscosity. With the curvature of fourth order, runs blow up at 0.9; 0.6 leaves a margin.
    [[nodiscard]] double inviscid_limit() const { return 0.6 * inertial; }

    /// How strongly the curvature may be filtered: 1 where viscosity overdamps the wave, and 0 where it does not. There
    /// the fluids slip past each other, and a filter would bring the kink in phi into the curvature, and feed waves.
    [[nodiscard]] double filter_strength() const { return std::clamp(resisted / inviscid_limit() - 1, 0.0, 1.0); }
};

/// In creeping flow runs blow up at about five creeping times if the curvature is filtered, and at one if not. This is
/// the stable share of that time for a filter's strength.
[[nodiscard]] inline double creeping_share(double filter) {
    return 0.75 / (1 - 0.8 * filter);
}

/// The inverse: the filter's strength at which a creeping time may take this many steps.
[[nodiscard]] inline double filter_for(double steps) {
    return (1 - 0.75 * steps) / 0.8;
}

/// Limits the step to `inviscid`, or beside an implicit viscosity for a wave that creeps flat in the time `creeping`.
/// The stage must read `fields::curvature_filter`.
inline void limit_capillary(const Step& step, TimeStep& time_step, std::string_view name, const CapillaryWave& wave,
                            double inviscid, double creeping) {
    const auto damped = [&](double filter) {
        return damped_limit(wave.inviscid_limit(), creeping_share(filter) * creeping);
    };
    time_step.limit(name, inviscid, damped(step.read(fields::curvature_filter)[0]), damped(wave.filter_strength()));
}

/// The limit of a model of surface tension.
inline void limit_capillary(const Step& step, TimeStep& time_step, const CapillaryWave& wave) {
    limit_capillary(step, time_step, "capillary", wave, wave.inviscid_limit(), wave.creeping);
}

} // namespace meniscus::numerics
