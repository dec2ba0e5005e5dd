/// The cells around a droplet's surface, in which a band field stands for a quantity on it.
#pragma once

#include <meniscus/band_field.hpp>
#include <meniscus/loops.hpp>

#include <functional>

namespace meniscus::numerics {

/// A patch's band, sorted by the distance from the surface. phi need not be a distance, but needs a reach of 3.
class Shell {
public:
    /// In cells. A cubic interpolant at a point of the surface gives no cell beyond this a weight over 0.001.
    static constexpr double width = 3.27;

    void fit(const Grid& grid, const LevelSets& level_sets, const Patch& patch);

    /// The spans that have a cell within `width`, and the others.
    [[nodiscard]] std::span<const Span> near() const { return spans_[0]; }
    [[nodiscard]] std::span<const Span> far() const { return spans_[1]; }

    /// By the slots of `near`: 1 / (h |grad phi|), which times phi is the distance in cells.
    [[nodiscard]] const double* per_slope() const { return per_slope_; }
    /// Likewise, the area that each cell stands for. Some, two cells from the surface, are negative.
    [[nodiscard]] const double* area() const { return area_; }

private:
    void add_ghost_areas(const Grid& grid, const Patch& patch, int side);

    std::array<std::vector<Span>, 2> spans_;
    loops::Slots memory_;
    double* per_slope_ = nullptr;
    double* area_ = nullptr;
};

/// (h |grad phi|)^2. Central differences vanish in the middle of a thin sheet, so there the second ones stand in.
template <int Dimension>
[[nodiscard]] double slope_squared(const double* phi, const Strides& s, double h) {
    double first = 0;
    double second = 0;
    for_each_axis<Dimension>([&](auto a) {
        const double above = phi[s[a]] - phi[0];
        const double below = phi[0] - phi[-s[a]];
        first += 0.25 * (above + below) * (above + below);
        second += (above - below) * (above - below);
    });
    const double kink = second * (0.25 / h);
    return first + kink * kink + 1e-12 * h * h;
}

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
