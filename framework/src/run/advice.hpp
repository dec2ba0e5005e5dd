/// What the user can do about a run that is slow, or has blown up.
#pragma once

#include "core/simulation.hpp"

namespace meniscus {

/// The sentences that tell the user of a method that would end the run several times sooner. All ranks call it.
[[nodiscard]] std::optional<std::string> advice_on_method(Simulation& simulation);

/// A `SimulationOptions::remedy`.
[[nodiscard]] std::string likely_cause(const detail::World& world, const detail::StageSlot* stage, const Cell& place);

} // namespace meniscus
