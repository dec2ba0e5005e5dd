/// How a constraint on the mean velocity works with an implicit viscosity. There a force's effect is known only to the
/// viscous solve, so that solve holds the mean.
#pragma once

#include <meniscus/ports.hpp>

namespace meniscus::fields {

/// The constraint adds 1 along each periodic axis on which it holds the mean velocity over the box.
inline constexpr Field<Vector> held_axes{"held_axes"};
/// And it adds that mean.
inline constexpr Field<Vector> held_mean{"held_mean"};
/// The uniform force that it has taken in this step, on top of `driving_force`; zero with an explicit viscosity.
inline constexpr Field<Vector> holding_force{"holding_force"};

} // namespace meniscus::fields
