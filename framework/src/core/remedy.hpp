/// What probably made a run blow up, and what the user can do about it.
#pragma once

#include "core/world.hpp"

namespace meniscus::detail {

/// A few sentences. `stage` made the fault, if that is known, and `place` is where.
[[nodiscard]] std::string remedy(const World& world, const StageSlot* stage, const Cell& place);

} // namespace meniscus::detail
