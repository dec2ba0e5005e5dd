#include "report/plot.hpp"

#include "report/process.hpp"
#include "report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <system_error>

namespace meniscus::report {
namespace {

constexpr int plot_width = 500;
constexpr int plot_height = 330;
constexpr int key_line_height = 20;

/// The values that one axis has to show.
class Axis {
public:
    void include(const std::vector<double>& values) {
        // gnuplot's arithmetic overflows on the last rows of a run that blew up.
        std::ranges::copy_if(values, std::back_inserter(values_), [](double v) { return std::abs(v) < largest; });
    }

    void choose(Scale scale) {
        std::ranges::sort(values_);
        const auto positive = std::ranges::upper_bound(values_, 0.0);
        const bool wide = positive != values_.end() && values_.front() >= 0 &&
                          values_.back() > 300 * positive[(values_.end() - positive) / 4];
        logarithmic_ = scale == Scale::logarithmic || (scale == Scale::automatic && wide);
        if (logarithmic_) {
            values_.erase(values_.begin(), positive);
        }
    }

    [[nodiscard]] bool shows(double value) const { return std::abs(value) < largest && (!logarithmic_ || value > 0); }

    [[nodiscard]] double extent() const { return std::max(values_.back() - values_.front(), 1 / largest); }

    /// `margin` is the fraction of the range that is left free at each end.
    [[nodiscard]] std::string commands(char name, double margin) const {
        const double low = values_.front();
        const double high = values_.back();
        if (logarithmic_) {
            const double factor = std::max(std::pow(high / low, margin), 1.05);
            return fmt::format("set logscale {0}\nset {0}range [{1:e}:{2:e}]\nset {0}tics {3}\n", name, low / factor,
                               high * factor, logarithmic_ticks(low, high));
        }
        // Round-off on a constant is not worth magnifying, and gnuplot refuses an empty range.
        const double size = std::max(std::abs(low), std::abs(high));
        const bool flat = high - low <= 1e-9 * size;
        const double free = !flat ? margin * (high - low) : size > 0 ? 0.01 * size : 1;
        const int digits = flat ? 6 : std::max(6, 3 + static_cast<int>(std::log10(size / (high - low))));
        return fmt::format("set {0}range [{1:.17e}:{2:.17e}]\nset format {0} '%.{3}g'\n", name, low - free, high + free,
                           digits);
    }

private:
    /// gnuplot labels only the powers of ten, of which a short axis may have none.
    static std::string logarithmic_ticks(double low, double high) {
        if (high > 300 * low) {
            return "logscale";
        }
        if (high < 5 * low) {
            return fmt::format("({:.2e},{:.2e},{:.2e})", low, std::sqrt(low) * std::sqrt(high), high);
        }
        std::string ticks;
        for (int power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high) + 1; ++power) {
            ticks += fmt::format("{0}1e{1},2e{1},5e{1}", ticks.empty() ? "" : ",", power);
        }
        return "(" + ticks + ")";
    }

    static constexpr double largest = 1e150;
    std::vector<double> values_;
    bool logarithmic_ = false;
};

/// The points worth drawing: of a long series, the lowest and highest in each of many stretches, so no peak is lost.
std::vector<std::size_t> thinned(const Curve& curve) {
    constexpr std::size_t stretches = 500;
    const std::size_t count = std::min(curve.x.size(), curve.y.size());
    if (count <= 2 * stretches || curve.stroke == Stroke::outline) {
        std::vector<std::size_t> all(count);
        std::iota(all.begin(), all.end(), 0);
        return all;
    }
    std::vector<std::size_t> kept{0};
    const double* low = curve.y.data();
    const double* high = curve.stroke == Stroke::band ? curve.upper.data() : low;
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
        const std::size_t begin = stretch * count / stretches;
        const std::size_t end = (stretch + 1) * count / stretches;
        const std::size_t lowest = std::min_element(low + begin, low + end) - low;
        const std::size_t highest = std::max_element(high + begin, high + end) - high;
        kept.insert(kept.end(), {std::min(lowest, highest), std::max(lowest, highest)});
    }
    kept.push_back(count - 1);
    return kept;
}

std::string data_of(const Curve& curve, const Axis& x, const Axis& y) {
    std::string data;
    for (const std::size_t i : thinned(curve)) {
        const double upper = curve.stroke == Stroke::band ? curve.upper[i] : curve.y[i];
        if (x.shows(curve.x[i]) && y.shows(curve.y[i]) && y.shows(upper)) {
            data += fmt::format("{} {} {}\n", curve.x[i], curve.y[i], upper);
        } else if (curve.stroke == Stroke::outline && !data.empty()) {
            data += '\n';
        }
    }
    return data;
}

std::string style_of(const Curve& curve, std::size_t points) {
    switch (points == 1 ? Stroke::points : curve.stroke) {
    case Stroke::dashed:
        return "using 1:2 with lines linewidth 1.4 dashtype (4,3)";
    case Stroke::points:
        return "using 1:2 with points pointtype 7 pointsize 0.9";
    case Stroke::line_and_points:
        return "using 1:2 with linespoints linewidth 1.8 pointtype 7 pointsize 0.7";
    case Stroke::band:
        return "using 1:2:3 with filledcurves fillstyle transparent solid 0.2 noborder";
    default:
        return "using 1:2 with lines linewidth 1.8";
    }
}

/// The size of the figure, and the key under the axes, where it covers no curve.
std::string layout_of(const Plot& plot, double aspect) {
    std::size_t entries = 0;
    std::size_t widest = 0;
    for (const Curve& curve : plot.curves) {
        entries += curve.label.empty() ? 0 : 1;
        widest = std::max(widest, characters(curve.label));
    }
    const std::size_t columns = std::clamp<std::size_t>(56 / (widest + 8), 1, 4);
    const std::size_t rows = (entries + columns - 1) / columns;
    const std::size_t key_height = key_line_height * rows;
    const double axes_height = plot.to_scale ? std::clamp(400 * aspect, 120.0, 420.0) + 80 : plot_height;
    const double height = axes_height + static_cast<double>(key_height);
    return fmt::format("set terminal svg size {},{} dynamic noenhanced font 'Helvetica,13' background '#ffffff'\n"
                       "set bmargin at screen {:.4f}\n"
                       "set key at screen 0.53,{:.4f} center top vertical maxrows {} Left reverse samplen 1.6\n"
                       "set border 3 linecolor rgb '#6b7280'\nset tics nomirror out scale 0.5,0.25\n"
                       "set grid linetype 1 linecolor rgb '#e5e7eb'\nset format '%g'\nset rmargin 3\n{}",
                       plot_width, height, (64.0 + static_cast<double>(key_height)) / height,
                       (2.0 + static_cast<double>(key_height)) / height, std::max<std::size_t>(rows, 1),
                       plot.to_scale ? "set size ratio -1\n" : "");
}

std::string ticks_of(const Plot& plot) {
    std::string ticks;
    for (const double tick : plot.x_ticks) {
        ticks += fmt::format("{}{:e}", ticks.empty() ? "" : ",", tick);
    }
    return ticks.empty() ? "" : "set xtics (" + ticks + ")\n";
}

std::string script_of(const Plot& plot, Labels& labels) {
    Axis x;
    Axis y;
    bool marked = plot.to_scale;
    for (const Curve& curve : plot.curves) {
        x.include(curve.x);
        y.include(curve.y);
        y.include(curve.upper);
        marked = marked || curve.stroke == Stroke::points || curve.stroke == Stroke::line_and_points;
    }
    x.choose(plot.x_scale);
    y.choose(plot.y_scale);

    std::string curves;
    std::string data;
    for (const Curve& curve : plot.curves) {
        const std::string rows = data_of(curve, x, y);
        if (!rows.empty()) {
            curves += fmt::format("{} '-' {} linecolor rgb '#{:06x}' {}", curves.empty() ? "plot" : ",",
                                  style_of(curve, std::ranges::count(rows, '\n')), curve.colour,
                                  curve.label.empty() ? "notitle" : "title '" + labels.placeholder(curve.label) + "'");
            data += rows + "e\n";
        }
    }
    if (curves.empty()) {
        return {};
    }
    return fmt::format("{}{}{}set xlabel '{}' offset 0,0.6\nset ylabel '{}'\n{}\n{}",
                       layout_of(plot, y.extent() / x.extent()), x.commands('x', marked ? 0.06 : 0.0) + ticks_of(plot),
                       y.commands('y', 0.06), labels.placeholder(plot.x_label), labels.placeholder(plot.y_label),
                       curves, data);
}

std::string contents(const File& file) {
    std::fseek(file.get(), 0, SEEK_END);
    std::string text(static_cast<std::size_t>(std::max(std::ftell(file.get()), 0L)), '\0');
    std::fseek(file.get(), 0, SEEK_SET);
    text.resize(std::fread(text.data(), 1, text.size(), file.get()));
    return text;
}

/// Returns what it has drawn and what it has said. Nameless files stand in for pipes, which would block once full and
/// raise SIGPIPE if gnuplot ended early.
std::pair<std::string, std::string> run_gnuplot(const std::string& script) {
    const File input = owned(std::tmpfile(), "a temporary file");
    const File output = owned(std::tmpfile(), "a temporary file");
    const File errors = owned(std::tmpfile(), "a temporary file");
    std::fputs(script.c_str(), input.get());
    std::fseek(input.get(), 0, SEEK_SET);
    Process({"gnuplot", "--default-settings"}, {fileno(input.get()), fileno(output.get()), fileno(errors.get())})
        .wait();
    return {contents(output), contents(errors)};
}

} // namespace

std::string Labels::placeholder(const std::string& label) {
    const std::string text = shortened(label, 56);
    std::string token = fmt::format("[{:.<{}}]", texts_.size(), std::max<std::size_t>(characters(text), 3) - 2);
    texts_.emplace_back(token, escaped(text));
    return token;
}

std::string Labels::filled_in(const std::string& svg) const {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = svg.find('['); at != std::string::npos; at = svg.find('[', at + 1)) {
        for (const auto& [token, text] : texts_) {
            if (svg.compare(at, token.size(), token) == 0) {
                result += svg.substr(done, at - done) + text;
                done = at + token.size();
            }
        }
    }
    return result + svg.substr(done);
}

bool Plotter::add(const Plot& plot) {
    Labels labels;
    const std::string script = script_of(plot, labels);
    if (!script.empty()) {
        script_ += script + "unset output\nreset\n";
        labels_.push_back(std::move(labels));
    }
    return !script.empty();
}

Plotter::Drawings Plotter::draw() const {
    Drawings drawings;
    try {
        const auto [output, errors] = labels_.empty() ? std::pair<std::string, std::string>() : run_gnuplot(script_);
        constexpr std::string_view closing = "</svg>";
        std::size_t end = 0;
        for (const Labels& labels : labels_) {
            const std::size_t begin = output.find("<?xml", end);
            end = output.find(closing, begin);
            if (end == std::string::npos) {
                drawings.problem = "Plots are missing because gnuplot failed: " + shortened(errors, 300);
                break;
            }
            drawings.svgs.push_back(labels.filled_in(output.substr(begin, end + closing.size() - begin)) + "\n");
        }
    } catch (const std::system_error& error) {
        drawings.problem = fmt::format("The plots need gnuplot ({}). Install the package gnuplot-nox, and run "
                                       "'meniscus report' on this folder.",
                                       error.what());
    }
    return drawings;
}

} // namespace meniscus::report
