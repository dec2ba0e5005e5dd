/// The cells around a droplet's surface, in which a band field stands for a quantity on it.
#pragma once

#include <meniscus/band_field.hpp>
#include <meniscus/loops.hpp>

#include <functional>

namespace meniscus::numerics {

using Lanes = std::array<double, lanes>;

/// A patch's band, sorted by the distance from the surface. phi need not be a distance, but needs a reach of 3.
class Shell {
public:
    /// In cells. A cubic interpolant at a point of the surface gives no cell beyond this a weight over 0.001.
    static constexpr double width = 3.27;

    struct Part : Span {
        /// 1 / (h |grad phi|): times phi, the distance in cells.
        Lanes per_slope;
        /// The area that each cell stands for. Some, two cells from the surface, are negative.
        Lanes area;
    };

    void fit(const Grid& grid, const LevelSets& level_sets, const Patch& patch);

    /// The spans that have a cell within `width`, and the others.
    [[nodiscard]] std::span<const Part> near() const { return std::span(parts_).first(near_); }
    [[nodiscard]] std::span<const Part> far() const { return std::span(parts_).first(size_).subspan(near_); }

private:
    std::vector<Part> parts_;
    std::size_t near_ = 0;
    std::size_t size_ = 0;
};

struct SurfaceSums {
    double area = 0;
    double integral = 0;

    void add(const Shell& shell, const ScalarField& values);
};

/// For each held droplet. Contact with a wall that it wets does not count. All ranks call it.
[[nodiscard]] ByDroplet<SurfaceSums> surface_sums(const Grid& grid, const LevelSets& level_sets,
                                                  const BandField& field);

/// The least and the greatest value on each held droplet's surface. All ranks call it. Needs a reach of 1 in the field.
[[nodiscard]] ByDroplet<std::array<double, 2>> surface_ranges(const Grid& grid, const LevelSets& level_sets,
                                                              const BandField& field);

/// The point of the surface that is nearest to a cell of a patch, in the frame of the box. Needs a reach of 1.
[[nodiscard]] Vector nearest_point(const Grid& grid, const Patch& patch, const Cell& cell);

/// Sets each cell of the bands to `value(droplet, x)`, where x is the nearest point of the surface, in the droplet's
/// unwrapped frame.
void fill_from_surface(const Grid& grid, const LevelSets& level_sets, BandField& field,
                       const std::function<double(int, const Vector&)>& value);

} // namespace meniscus::numerics
