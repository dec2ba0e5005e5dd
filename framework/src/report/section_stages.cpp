/// The stage graph as an arc diagram: a row for each stage in the order in which they run, arcs on the left for what
/// orders them, and bars on the right for their time.
#include "report/sections.hpp"
#include "report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus::report {
namespace {

constexpr double width = 980;
constexpr double top = 34;
constexpr double row_height = 32;
constexpr double box_left = 310;
constexpr double box_width = 320;
constexpr double bar_left = 650;
constexpr double longest_bar = 200;
constexpr std::uint32_t faint = 0x667085;

double middle_of(std::size_t row) {
    return top + (static_cast<double>(row) + 0.5) * row_height;
}

std::string label(double x, double y, const std::string& text, std::uint32_t colour, const char* attributes = "") {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' fill='#{:06x}' {}>{}</text>\n", x, y + 4.5, colour, attributes,
                       escaped(text));
}

std::string stage_box(std::size_t row, const Summary::Stage& stage) {
    const double y = middle_of(row);
    return fmt::format("<rect x='{}' y='{}' width='{}' height='26' rx='6' fill='#f1f5fa' stroke='#c9d3e0'/>\n",
                       box_left, y - 13, box_width) +
           label(box_left + 10, y, shortened(stage.id, 20), ink, "font-weight='bold'") +
           label(box_left + box_width - 10, y, shortened(stage.plugin, 22), faint, "text-anchor='end'");
}

/// The rows after the stages' own show the rest of the steps' time.
std::string time_bars(const Summary& summary) {
    std::vector<double> seconds;
    double sum = 0;
    for (const Summary::Stage& stage : summary.stages) {
        seconds.push_back(stage.seconds);
        sum += stage.seconds;
    }
    const double all = std::fmax(summary.total("step_seconds"), sum);
    if (!(all > 0)) {
        return {};
    }
    seconds.push_back(all - sum);
    const double most = std::ranges::max(seconds);
    std::string svg = label(bar_left, top / 2, "Share of the time in steps", faint) +
                      label(box_left + 10, middle_of(summary.stages.size()), "between stages", faint);
    for (std::size_t row = 0; row < seconds.size(); ++row) {
        if (seconds[row] > 0) {
            const double length = std::max(longest_bar * seconds[row] / most, 1.0);
            const std::string share = fmt::format("{:.1f}%, {}", 100 * seconds[row] / all, duration_text(seconds[row]));
            svg += fmt::format("<rect x='{}' y='{}' width='{:.1f}' height='16' rx='3' fill='#{:06x}'/>\n", bar_left,
                               middle_of(row) - 8, length, row < summary.stages.size() ? palette[0] : palette.back());
            svg += label(bar_left + length + 8, middle_of(row), share, ink);
        }
    }
    return svg;
}

/// The arcs, coloured by their reason, and the key to those colours.
std::string arcs(const Summary& summary) {
    const auto row_of = [&](const std::string& id) -> std::size_t {
        return std::ranges::find(summary.stages, id, &Summary::Stage::id) - summary.stages.begin();
    };
    std::vector<std::string> reasons;
    std::string svg;
    for (const Summary::Edge& edge : summary.edges) {
        if (std::max(row_of(edge.from), row_of(edge.to)) == summary.stages.size()) {
            continue;
        }
        const std::size_t reason = std::ranges::find(reasons, edge.reason) - reasons.begin();
        const std::uint32_t colour = nth_colour(reason);
        if (reason == reasons.size()) {
            reasons.push_back(edge.reason);
            svg += fmt::format("<path d='M10 {} h18' stroke='#{:06x}' stroke-width='3'/>\n", middle_of(reason), colour);
            svg += label(34, middle_of(reason), shortened(edge.reason, 18), ink);
        }
        const double from = middle_of(row_of(edge.from)) + 6;
        const double to = middle_of(row_of(edge.to)) - 5;
        const double rows = std::abs(to - from) / (row_height * static_cast<double>(summary.stages.size()));
        const double reach = box_left - 16 - 190 * rows - 4.0 * static_cast<double>(reason % palette.size());
        svg += fmt::format("<path d='M{0} {1} C{3:.1f} {1} {3:.1f} {2} {4} {2}' fill='none' stroke='#{5:06x}' "
                           "stroke-width='1.4' opacity='0.7'/><path d='M{0} {2} l-8 -3.5 v7 z' fill='#{5:06x}'/>\n",
                           box_left, from, to, reach, box_left - 7, colour);
    }
    return reasons.empty() ? svg : label(10, top / 2, "Ordered by", faint) + svg;
}

} // namespace

void add_stages(Page& page, const Summary& summary) {
    if (summary.stages.empty()) {
        return;
    }
    std::string svg = fmt::format("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {}' font-size='13' "
                                  "font-family='Helvetica, Arial, sans-serif'>\n"
                                  "<rect width='100%' height='100%' fill='#fff'/>\n",
                                  width, middle_of(summary.stages.size() + 1));
    svg += label(box_left + 10, top / 2, "Stage", faint);
    svg += label(box_left + box_width - 10, top / 2, "Plugin", faint, "text-anchor='end'");
    for (std::size_t row = 0; row < summary.stages.size(); ++row) {
        svg += stage_box(row, summary.stages[row]);
    }
    page.folded_section("Stages and their time");
    page.drawing("stages", svg + arcs(summary) + time_bars(summary) + "</svg>\n",
                 "Stages run from top to bottom. An arrow is a field or a service that makes one wait for another.");
}

} // namespace meniscus::report
