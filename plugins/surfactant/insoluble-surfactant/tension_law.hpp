/// The surface tension of a coverage c, as a share of the clean one: 1 - E c, or Langmuir's 1 + E ln(1 - c).
#pragma once

#include "vector_math.hpp"

#include <algorithm>

namespace meniscus::surfactant {

struct TensionLaw {
    /// From here on Langmuir's law follows its tangent. It would get ever stiffer, and the step ever shorter.
    static constexpr double saturated = 0.99;

    bool is_langmuir;
    double elasticity;
    double floor;

    /// The share less 1.
    template <bool Langmuir>
    [[nodiscard]] double excess(double c) const {
        const double below = std::min(c, saturated);
        const double fall = Langmuir ? (c - below) * (1 / (1 - saturated)) - std::log(1 - below) : c;
        return std::max(-elasticity * fall, floor - 1);
    }

    /// The coverage at which the tension reaches its floor.
    [[nodiscard]] double at_floor() const {
        const double fall = (1 - floor) / std::max(elasticity, 1e-100);
        const double at_saturation = -std::log(1 - saturated);
        if (!is_langmuir) {
            return fall;
        }
        return fall < at_saturation ? 1 - std::exp(-fall) : saturated + (fall - at_saturation) * (1 - saturated);
    }

    /// The Gibbs elasticity over the clean tension, -c d(share)/dc, if there were no floor.
    [[nodiscard]] double stiffness_above_floor(double c) const {
        return elasticity * c / (1 - (is_langmuir ? 1.0 : 0.0) * std::min(c, saturated));
    }

    /// The greatest of the coverages up to c.
    [[nodiscard]] double stiffness(double c) const { return stiffness_above_floor(std::min(c, at_floor())); }
};

} // namespace meniscus::surfactant
