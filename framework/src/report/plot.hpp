/// Line plots, drawn by gnuplot.
#pragma once

#include "report/colour.hpp"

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
    /// The values to mark on the x axis, if not the usual round ones.
    std::vector<double> x_ticks = {};
};

/// gnuplot runs what it finds between backquotes and expands macros, even inside strings, so it never sees a label.
/// It lays out a placeholder of the same length, and the label takes that one's place in the finished SVG.
class Labels {
public:
    [[nodiscard]] std::string placeholder(const std::string& label);
    [[nodiscard]] std::string filled_in(const std::string& svg) const;

private:
    std::vector<std::pair<std::string, std::string>> texts_;
};

/// Gathers plots for one gnuplot process, which takes far longer to start than to draw.
class Plotter {
public:
    struct Drawings {
        /// A whole SVG file for each plot, up to the first that could not be drawn.
        std::vector<std::string> svgs;
        /// Why the rest are missing, if any are.
        std::string problem;
    };

    /// False if the plot has no point to show, and so is left out.
    bool add(const Plot& plot);
    [[nodiscard]] Drawings draw() const;

private:
    std::string script_;
    std::vector<Labels> labels_;
};

} // namespace meniscus::report
