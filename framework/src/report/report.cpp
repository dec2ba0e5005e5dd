#include "report/report.hpp"

#include "input/document.hpp"
#include "report/sections.hpp"
#include "report/table.hpp"
#include "report/text.hpp"

#include <meniscus/error.hpp>
#include <meniscus/expression.hpp>

#include <fmt/format.h>

#include <cmath>
#include <limits>

namespace meniscus {
namespace {

using namespace report;

/// The plots have what the film leaves of it.
constexpr std::size_t most_page_bytes = 20'000'000;

/// What the page takes from pipeline.yaml, if that can be read.
struct Setting {
    std::string title;
    /// The axis of gravity, or else y.
    int up = 1;
};

/// Gravity that starts from zero, as a ramp does, still marks its axis.
double pull_at_start(const Value& component) {
    const Expression gravity(component.text());
    return std::fmax(std::abs(gravity({}, 0)), gravity.depends_on_time() ? std::numeric_limits<double>::min() : 0);
}

Setting read_setting(const std::filesystem::path& folder) {
    Setting setting;
    try {
        const Node document = read_document(folder / "pipeline.yaml");
        const Value pipeline(document);
        setting.title = pipeline.find("title") ? pipeline.at("title").text() : "";
        const auto gravity = pipeline.find("gravity") ? pipeline.at("gravity").items() : std::vector<Value>{};
        for (int axis = 0; axis < 3 && gravity.size() == 3; ++axis) {
            setting.up = pull_at_start(gravity[axis]) > pull_at_start(gravity[setting.up]) ? axis : setting.up;
        }
        return setting;
    } catch (const InputError&) {
        return setting;
    }
}

/// A run that was killed, or is still going, has got further than its summary says.
void catch_up(Summary& summary, const Table& last_row) {
    const auto* step = last_row.find("step");
    const auto* time = last_row.find("time");
    if (last_row.rows() == 0 || step == nullptr || time == nullptr || summary.total("steps") >= step->back()) {
        return;
    }
    summary.totals = {{"steps", step->back()}, {"time", time->back()}, {"ranks", summary.total("ranks")}};
    summary.metrics.clear();
    for (std::size_t c = 0; c < last_row.names.size(); ++c) {
        summary.metrics.emplace_back(last_row.names[c], last_row.columns[c].back());
    }
}

Facts headlines(const Summary& summary) {
    std::string cells;
    double cell_count = 1;
    for (const double count : summary.cells) {
        cells += (cells.empty() ? "" : " × ") + readable(count);
        cell_count *= count;
    }
    Facts facts;
    const auto add = [&](const char* name, double value, const std::string& text) {
        if (std::isfinite(value) && !text.empty()) {
            facts.emplace_back(name, text);
        }
    };
    add("Cells", cell_count, cells);
    for (const auto& [name, key] : {std::pair{"Ranks", "ranks"}, {"Simulated time", "time"}, {"Steps", "steps"}}) {
        add(name, summary.total(key), readable(summary.total(key)));
    }
    add("Last step set by", 0, summary.limit);
    add("Wall time", summary.total("wall_seconds"), duration_text(summary.total("wall_seconds")));
    const double cost = 1e9 * summary.total("step_seconds") / (summary.total("steps") * cell_count);
    add("Per cell and step", cost, cells.empty() ? "" : fmt::format("{:.1f} ns", cost));
    add("Peak memory", summary.total("peak_memory_bytes"),
        fmt::format("{:.0f} MB", summary.total("peak_memory_bytes") / 1e6));
    return facts;
}

void add_notices(Page& page, const Summary& summary) {
    if (!summary.error.empty()) {
        page.notice(summary.error, Tone::bad);
    } else if (summary.status != "finished") {
        page.notice("The run has not reached its end. This page shows what it has written so far.", Tone::doubtful);
    }
    for (const std::string& warning : summary.warnings) {
        page.notice(warning, Tone::doubtful);
    }
}

/// Puts a count in place of the lines of each embedded file.
std::string without_embedded_data(std::string_view text) {
    constexpr std::string_view key = " data: |\n";
    std::string result;
    for (std::size_t at = text.find(key); at != std::string_view::npos; at = text.find(key)) {
        result.append(text.substr(0, at));
        text.remove_prefix(at + key.size());
        const std::string indent(std::min(text.find_first_not_of(' '), text.size()), ' ');
        int lines = 0;
        for (; !indent.empty() && text.starts_with(indent); ++lines) {
            text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
        }
        result += fmt::format(" data: ... # {} lines, which pipeline.yaml has\n", lines);
    }
    return result.append(text);
}

/// A pipeline that lists thousands of droplets would swamp the page.
std::string pipeline_text(const std::filesystem::path& folder) {
    constexpr std::size_t longest = 40000;
    const std::string text = without_embedded_data(read_text(folder / "pipeline.yaml"));
    if (text.size() <= longest) {
        return text;
    }
    return text.substr(0, text.rfind('\n', longest / 2) + 1) + "# ... (pipeline.yaml has it all)" +
           text.substr(std::min(text.find('\n', text.size() - longest / 2), text.size()));
}

} // namespace

void write_run_report(const std::filesystem::path& folder) {
    std::error_code ignored;
    if (!exists(folder / "pipeline.yaml", ignored) && !exists(folder / "summary.json", ignored)) {
        throw InputError(
            fmt::format("{}: no run is here: there is no pipeline.yaml or summary.json.", folder.string()));
    }
    Summary summary = read_summary(folder);
    catch_up(summary, read_last_row(folder / "diagnostics.csv"));

    Page page("run", summary.name.empty() ? canonical(folder).filename().string() : summary.name,
              status_badge(summary.status));
    page.tiles(headlines(summary));
    add_notices(page, summary);
    const Setting setting = read_setting(folder);
    page.paragraph(setting.title);
    add_film(page, folder, setting.up);
    add_plots(page, folder, summary.status == "failed");
    add_stages(page, summary);

    Facts metrics;
    for (const auto& [name, value] : summary.metrics) {
        metrics.emplace_back(name, readable(value, 7));
    }
    page.folded_section("Metrics");
    page.list(metrics);
    page.folded_section("Pipeline");
    page.listing(pipeline_text(folder));
    page.folded_section("Versions");
    page.list(summary.versions);
    page.write(folder, most_page_bytes);
}

} // namespace meniscus
