/// Random packings of spheres.
#pragma once

#include "input/pipeline.hpp"

namespace meniscus {

struct Packing {
    int count = 0;
    /// Radii are drawn evenly between these.
    double min_radius = 0;
    double max_radius = 0;
    std::uint64_t seed = 1;
    /// The least distance from a surface to any other, and to a boundary that is not periodic.
    double min_gap = 0;
};

/// One cell; or a half or a quarter of one, where a wider gap would bring the packing close to jamming.
[[nodiscard]] double default_gap(const Packing& packing, const Problem& problem);

/// Places spheres clear of one another, the boundaries and the droplets `before`, at a cost in proportion to their
/// number. The result depends on no library's distributions, and in cells it is the same in any units. Throws
/// InputError, without a place in a file, if they do not fit.
[[nodiscard]] std::vector<Sphere> pack(const Packing& packing, const Problem& problem,
                                       const std::vector<DropletEntry>& before);

} // namespace meniscus
