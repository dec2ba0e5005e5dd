/// Calling the hooks of stages, with their halos ready and their faults named.
#pragma once

#include "core/world.hpp"

namespace meniscus::detail {

/// The hooks that may change fields.
void start_stages(World& world);
void start_stage(World& world, std::size_t position);
void advance_stages(World& world);
void align_stages(World& world);

/// Calls a hook of Stage that changes no field, on every stage.
void sample_stages(World& world, void (Stage::*hook)(Sample&));

[[nodiscard]] TimeStep gather_limits(World& world);

} // namespace meniscus::detail
