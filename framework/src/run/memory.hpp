/// The memory that a run has, needs and uses.
#pragma once

#include <meniscus/ranks.hpp>

#include <string>

namespace meniscus {

/// Throws InputError, on all ranks, if an even share of `bytes` for each rank is more than its node has free, than its
/// control group allows, or than its own resource limits do.
void require_memory(double bytes, const Ranks& ranks);

/// The most bytes that this process has had resident.
[[nodiscard]] double peak_memory();

/// Like "1.5 GB".
[[nodiscard]] std::string format_bytes(double bytes);

} // namespace meniscus
