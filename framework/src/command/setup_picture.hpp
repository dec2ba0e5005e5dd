/// The picture of `meniscus check --picture`.
#pragma once

#include "core/simulation.hpp"

namespace meniscus {

/// The bytes of a PNG file: the solids, the droplets and the first flow, in the plane across z that has the most fluid.
/// All ranks call it, once the simulation has been initialized or has failed to be for its openings.
[[nodiscard]] std::string draw_setup(const Simulation& simulation);

} // namespace meniscus
