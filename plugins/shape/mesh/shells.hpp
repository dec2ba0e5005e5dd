/// From loose triangles to closed bodies.
#pragma once

#include "../region.hpp"

namespace meniscus::shapes {

/// Triangles may face either way, and corners that should be one may be `tolerance` apart. Throws InputError, with a
/// place, if the surface has a hole.
[[nodiscard]] std::vector<Body<Triangle>> closed_shells(const std::vector<Triangle>& triangles, double tolerance);

} // namespace meniscus::shapes
