/// How a constraint on the mean velocity works with an implicit viscosity. There a force's effect is known only to the
/// viscous solve, so that solve holds the mean, and the force is one of its unknowns.
#pragma once

#include <meniscus/ports.hpp>

#include <optional>

namespace meniscus {

/// A stage derives from this too, and calls `d.offers(services::held_mean)`. An explicit method gathers none, so the
/// stage also holds the mean by itself, at `precedence::constraints`.
class HeldMean {
public:
    virtual ~HeldMean() = default;

    /// The mean over the box along a periodic axis, or nothing to leave it free.
    [[nodiscard]] virtual std::optional<double> mean_velocity(int axis) const = 0;
    /// Hears of the uniform force per unit volume that it has taken in this step, on top of `driving_force`.
    virtual void on_holding_force(int axis, double force) = 0;
};

namespace services {
inline constexpr Service<HeldMean> held_mean{"held_mean"};
} // namespace services

} // namespace meniscus
