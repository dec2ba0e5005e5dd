/// Closed outlines from curves that are joined end to end.
#pragma once

#include "curves.hpp"

namespace meniscus::shapes {

/// Ends within `gap` of one another are joined. Where more than two meet, the loops together enclose all that the
/// curves do. Throws InputError, with the place, for a curve that is part of no loop.
[[nodiscard]] std::vector<Chain> closed_loops(const std::vector<Chain>& chains, double gap);

} // namespace meniscus::shapes
