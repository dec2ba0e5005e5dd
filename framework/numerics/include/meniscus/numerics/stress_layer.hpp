/// The layer of fluid over which a tangential stress on a surface is spread.
///
/// It is a quadratic B-spline, three cells thick. The grid's noise in a thinner one ripples the surface, and the
/// curvature's answer to that takes 2% from the speed of a droplet, however fine the grid. Between two viscosities the
/// layer lies more in the more viscous fluid, so that the fluid beyond it moves as it would under a sharp stress:
///
///     integral of weight(d) d / mu(d) = 0,       where d is the distance from the surface.
#pragma once

#include <meniscus/problem.hpp>

namespace meniscus::numerics {

class StressLayer {
public:
    explicit StressLayer(const Fluids& fluids) {
        const double outer = fluids.ambient.viscosity;
        const double inner = fluids.droplet.viscosity;
        // At the bounds the less viscous fluid's share of the stress is under 5%.
        double low = -most_shift;
        double high = most_shift;
        for (int halving = 0; halving < 40 && inner != outer; ++halving) {
            shift_ = 0.5 * (low + high);
            (inner * moment(shift_) > outer * moment(-shift_) ? high : low) = shift_;
        }
    }

    /// At a distance in cells.
    [[nodiscard]] double weight(double distance) const {
        const double x = std::min(std::abs(distance - shift_), 1.5);
        return x < 0.5 ? 0.75 - x * x : 0.5 * (1.5 - x) * (1.5 - x);
    }

    /// The distance of its middle from the surface, in cells.
    [[nodiscard]] double shift() const { return shift_; }

private:
    static constexpr double most_shift = 0.85;

    /// The integral of weight(d) d outside the droplet, for a shift.
    [[nodiscard]] static double moment(double shift) {
        const auto power = [shift](double knot) { return std::pow(std::max(shift + knot, 0.0), 4); };
        return (power(1.5) - 3 * power(0.5) + 3 * power(-0.5)) / 24;
    }

    double shift_ = 0;
};

} // namespace meniscus::numerics
