/// Catching a stage that reads further than its ports say.
#pragma once

#include "core/world.hpp"

namespace meniscus::detail {

/// Puts NaN in the halo of each of a stage's fields beyond its reach. What the stage makes from those cells is then
/// not finite, and is reported like a divergence.
void poison_beyond_reach(World& world, const StageSlot& slot);

} // namespace meniscus::detail
