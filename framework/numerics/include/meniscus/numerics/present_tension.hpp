/// The size of a tension that varies, for the stages that need only that.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::fields {

/// The members of `numerics::PresentTension`, or zeros where the tension is that of the fluids.
inline constexpr Field<Vector> present_tension{"present_tension"};

} // namespace meniscus::fields

namespace meniscus::numerics {

/// Over the surfaces of all droplets. The stage must read `fields::present_tension`.
struct PresentTension {
    double greatest;
    double mean;
    /// The greatest without `fields::tension_excess`.
    double clean;

    [[nodiscard]] static PresentTension of(const Step& step) {
        const auto [greatest, mean, clean] = step.read(fields::present_tension);
        const double sigma = step.problem().fluids.value_or(Fluids{}).surface_tension;
        return clean > 0 ? PresentTension{greatest, mean, clean} : PresentTension{sigma, sigma, sigma};
    }
};

} // namespace meniscus::numerics
