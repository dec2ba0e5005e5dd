/// Line plots, drawn by gnuplot.
#pragma once

#include "report/colour.hpp"

#include <stdexcept>
#include <string>
#include <vector>

namespace meniscus::report {

enum class Stroke {
    line,
    dashed,
    points,
    line_and_points,
    /// The area between `y` and `upper`.
    band,
    /// A line that may turn back, and that a NaN breaks.
    outline,
};

struct Curve {
    /// A curve with no label stays out of the key.
    std::string label;
    std::vector<double> x;
    std::vector<double> y;
    std::uint32_t colour = nth_colour(0);
    Stroke stroke = Stroke::line;
    std::vector<double> upper = {};
};

enum class Scale {
    linear,
    logarithmic,
    /// Logarithmic if no value is negative and most of the curve would lie flat on a linear axis.
    automatic,
};

struct Plot {
    std::string x_label;
    std::string y_label;
    std::vector<Curve> curves;
    Scale x_scale = Scale::linear;
    Scale y_scale = Scale::automatic;
    /// The same unit on both axes.
    bool to_scale = false;
};

/// gnuplot is missing or failed. The message says which.
class PlotError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A whole SVG file; empty if the plot has no point to show. Throws PlotError.
[[nodiscard]] std::string to_svg(const Plot& plot);

} // namespace meniscus::report
