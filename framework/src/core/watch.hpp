/// Noticing that a run has blown up, and saying which stage did it and where.
#pragma once

#include "core/world.hpp"

namespace meniscus::detail {

/// Looks at the fields that a stage has just changed, unless a suspect is known already. Scanning them all would cost a
/// pass each, so without `thorough` it looks only at the peaks of vector fields.
void inspect(World& world, std::size_t stage, bool thorough);

/// Shares the peak velocity between the ranks. Throws Diverged on all if any has a suspect.
void settle(World& world);

/// Throws Diverged, because the step has shrunk to `limit`.
[[noreturn]] void report_collapse(World& world, const TimeStep::Limit& limit);

/// The message for this rank's suspect.
[[nodiscard]] std::string error_message(const World& world, const Suspect& suspect);

} // namespace meniscus::detail
