/// Masks with a bit for each lane of a span.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus::numerics {

inline constexpr std::uint64_t lane_bits = (1U << lanes) - 1;

/// 1 << lane. A shift in its place would bring in a 32-bit count, with which a loop over the lanes stays scalar.
inline constexpr std::array<std::uint64_t, lanes> bit_of_lane{1, 2, 4, 8, 16, 32, 64, 128};

} // namespace meniscus::numerics
