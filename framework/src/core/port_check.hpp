/// Catching a stage that reads further than its ports say.
#pragma once

#include "core/world.hpp"

namespace meniscus::detail {

/// Puts NaN in the halo of each of a stage's fields beyond its reach. What the stage makes from those cells is then
/// not finite, and is reported like a blow-up.
void poison_beyond_reach(World& world, const StageSlot& slot);

/// Throws RunError if a measured value was made from those cells. A NaN of another origin passes.
void check_measured(std::string_view name, std::span<const double> values);

} // namespace meniscus::detail
