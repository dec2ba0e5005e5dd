/// Random packings of spheres.
#pragma once

#include "pipeline/pipeline.hpp"

namespace meniscus {

/// The gap between a sphere and something else, and the unit vector along which the sphere moves to widen it.
struct Contact {
    double gap = 0;
    Vector direction{};
};

/// Walls of any shape. Lengths are in cells, from the box's low corner.
class Obstacles {
public:
    virtual ~Obstacles() = default;

    /// The part of the box that they leave.
    [[nodiscard]] virtual double free_share() const = 0;
    [[nodiscard]] virtual bool is_free(const Vector& x) const = 0;
    /// Of a point with the nearest wall. The gap is negative in an obstacle.
    [[nodiscard]] virtual Contact contact(const Vector& x) const = 0;
};

/// One cell; or a half or a quarter of one, where a wider gap would bring the packing close to jamming.
[[nodiscard]] double default_gap(const Packing& packing, const Problem& problem);

/// Places spheres clear of one another, the boundaries, the droplets `before` and any obstacles, at a cost in
/// proportion to their number. The result depends on no library's distributions, and in cells it is the same in any
/// units. Throws InputError, without a place in a file, if they do not fit.
[[nodiscard]] std::vector<Sphere> pack(const Packing& packing, const Problem& problem,
                                       std::span<const DropletEntry> before, const Obstacles* obstacles = nullptr);

} // namespace meniscus
