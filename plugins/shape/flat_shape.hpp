/// A region of the plane, for the shapes that extrude one.
#pragma once

#include "region.hpp"
#include "signed_distance.hpp"

#include <memory>

namespace meniscus::shapes {

[[nodiscard]] inline std::vector<Segment> segments_around(const std::vector<Vector>& loop) {
    std::vector<Segment> segments;
    for (std::size_t n = 0; n < loop.size(); ++n) {
        segments.push_back({loop[n], loop[(n + 1) % loop.size()]});
    }
    return segments;
}

/// Throws InputError if the outlines enclose nothing.
[[nodiscard]] inline SignedDistance<Segment> distance_from(std::vector<Body<Segment>> outlines, double tolerance) {
    const auto region = std::make_shared<const Region<Segment>>(std::move(outlines), tolerance);
    if (region->boundary().empty()) {
        throw InputError("its outlines enclose no area.");
    }
    return {region->boundary(), [region](const Vector& x) { return region->contains(x); }, endless};
}

} // namespace meniscus::shapes
