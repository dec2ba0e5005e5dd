/// A run's own droplets.csv, whose rows describe the part of each droplet that was in the box.
#pragma once

#include "input/lists/layout.hpp"
#include "input/pipeline.hpp"

#include <cmath>

namespace meniscus {

/// Whether a table has these columns, and the request leaves the choice of its sizes open.
[[nodiscard]] bool is_census(const ListLayout& layout, const ListRequest& request);

/// One row, in the list's units. What not every run writes may be missing.
struct CensusRow {
    CensusRow(const ListFields& names, const ListFields& fields, int at_line, ListNumbers& numbers);

    [[nodiscard]] bool is_free() const { return !diameter || !std::isnan(*diameter); }
    [[nodiscard]] bool is_stretched() const { return major_axis.value_or(0) > 1.5 * minor_axis.value_or(0); }
    /// Whether it could be of a 2D run.
    [[nodiscard]] bool is_flat() const { return z == 0 && w == 0; }
    /// Whether it has more surface for its width than an ellipse can.
    [[nodiscard]] bool is_solid() const;

    int line;
    double volume = 0;
    double area = 0;
    double z = 0;
    double w = 0;
    double pieces = 1;
    std::optional<double> major_axis;
    std::optional<double> minor_axis;
    /// Of the whole droplet. NaN for one that was not free.
    std::optional<double> diameter;
};

/// The sphere with the whole droplet's volume and centroid, in the run's units and within its periodic sides.
/// `centroid` is in those units, and `dimension` is that of the run that wrote the row. Throws InputError for a row
/// that no sphere can stand for.
[[nodiscard]] Sphere whole_droplet(const CensusRow& row, const Vector& centroid, int dimension,
                                   const ListRequest& request);

} // namespace meniscus
