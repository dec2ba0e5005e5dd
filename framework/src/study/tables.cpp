#include "study/tables.hpp"

#include "report/page.hpp"
#include "report/text.hpp"
#include "study/metric.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus::study {
namespace {

using report::escaped;
using report::readable;
using Row = std::vector<std::string>;

/// A spreadsheet takes text that begins like a formula for one, even in quotes, unless an apostrophe comes first.
std::string csv_cell(const std::string& text) {
    const std::string_view start = trimmed(text).substr(0, 1);
    const bool formula = start.find_first_of("=+-@") != std::string_view::npos && !parse_number(text);
    std::string cell = formula ? "'" : "";
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return text.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string csv_line(Row row) {
    std::ranges::transform(row, row.begin(), csv_cell);
    return joined(row, ",") + "\n";
}

std::string cell_text(const std::string& metric, double value) {
    if (MetricName(metric).function == "order" && std::isfinite(value)) {
        return fmt::format("{:.2f}", value);
    }
    return readable(value, metric.ends_with("seconds") || metric.starts_with("seconds.") ? 3 : 5);
}

/// A percentage, or a factor where that would be large.
std::string change_text(double value, double from) {
    const double ratio = value / from;
    if (!std::isfinite(ratio) || ratio == 1) {
        return value == from ? "same" : "";
    }
    // Two digits of a percentage say little as it nears 100%, so a larger change is given as a factor.
    if (std::abs(ratio - 1) < 0.9) {
        return fmt::format("{:+.2g}%", 100 * (ratio - 1));
    }
    return fmt::format("× {:.3g}", ratio);
}

std::string html_cell(const Case& one, const CaseResults& results, std::size_t v, const std::string& metric) {
    const Outcome& outcome = results.outcomes[v];
    const Numbers& reference = one.variants[v].reference;
    const double value = outcome.value(metric);
    std::string notes;
    const auto note = [&](double from, const std::string& suffix) {
        if (const std::string change = change_text(value, from); !change.empty()) {
            notes += fmt::format("<small>{}{}</small>", change, suffix);
        }
    };
    if (one.baseline_of(v) != v && !MetricName(metric).of_series()) {
        note(results.outcomes[one.baseline_of(v)].value(metric), "");
    }
    if (reference.contains(metric)) {
        note(reference.at(metric), " on " + readable(reference.at(metric)));
    }
    Row verdicts;
    bool met = true;
    for (const Verdict& verdict : outcome.verdicts) {
        if (verdict.metric == metric) {
            verdicts.push_back(verdict.text);
            met = met && verdict.met;
        }
    }
    if (verdicts.empty()) {
        return fmt::format("<td>{}{}</td>", cell_text(metric, value), notes);
    }
    return fmt::format(R"(<td title="{}">{}{}</td>)", escaped(joined(verdicts, ". ")),
                       report::badge(cell_text(metric, value), met ? report::Tone::good : report::Tone::bad), notes);
}

} // namespace

std::string csv_table(const Plan& plan, const std::vector<CaseResults>& results) {
    std::vector<std::map<std::string, std::string>> rows;
    Row header{"variant", "status"};
    const auto set = [&](std::size_t row, const std::string& column, const std::string& text) {
        if (std::ranges::find(header, column) == header.end()) {
            header.push_back(column);
        }
        rows[row].emplace(column, text);
    };
    for (std::size_t c = 0; c < plan.cases.size(); ++c) {
        for (std::size_t v = 0; v < plan.cases[c].variants.size(); ++v) {
            const Variant& variant = plan.cases[c].variants[v];
            rows.push_back({{"variant", variant.name}, {"status", results[c].outcomes[v].status}});
            if (!plan.cases[c].name.empty()) {
                set(rows.size() - 1, "case", plan.cases[c].name);
            }
            for (const auto& [key, value] : variant.settings) {
                set(rows.size() - 1, key, value);
            }
        }
    }
    const Row labels = header;
    std::size_t row = 0;
    for (const CaseResults& one : results) {
        for (const Outcome& outcome : one.outcomes) {
            for (const std::string& metric : one.metrics) {
                const bool is_taken = std::ranges::find(labels, metric) != labels.end();
                if (std::isfinite(outcome.value(metric))) {
                    set(row, is_taken ? "metric." + metric : metric, number_text(outcome.value(metric)));
                } else if (!is_taken) {
                    set(row, metric, "");
                }
            }
            ++row;
        }
    }
    std::string text = csv_line(header);
    for (auto& cells : rows) {
        Row line;
        std::ranges::transform(header, std::back_inserter(line), [&](const std::string& name) { return cells[name]; });
        text += csv_line(line);
    }
    return text;
}

std::string plain_table(const Case& one, const CaseResults& results) {
    std::vector<Row> rows{{one.name.empty() ? "variant" : one.name, "status"}};
    std::ranges::copy(results.metrics, std::back_inserter(rows.front()));
    for (std::size_t v = 0; v < one.variants.size(); ++v) {
        Row& row = rows.emplace_back(Row{report::shortened(one.variants[v].label, 72), results.outcomes[v].status});
        for (const std::string& metric : results.metrics) {
            row.push_back(cell_text(metric, results.outcomes[v].value(metric)));
        }
    }
    std::vector<std::size_t> widths(rows.front().size());
    for (const Row& row : rows) {
        for (std::size_t c = 0; c < row.size(); ++c) {
            widths[c] = std::max(widths[c], report::characters(row[c]));
        }
    }
    std::string text;
    for (const Row& row : rows) {
        text += fmt::format("{:<{}}", row[0], widths[0]);
        for (std::size_t c = 1; c < row.size(); ++c) {
            text += fmt::format("  {:>{}}", row[c], widths[c]);
        }
        text += '\n';
    }
    return text;
}

std::string html_table(const Case& one, const CaseResults& results) {
    std::string html = "<div class=\"table card\"><table>\n<tr><th>variant</th><th>status</th>";
    for (const std::string& metric : results.metrics) {
        html += "<th>" + escaped(metric) + "</th>";
    }
    html += "</tr>\n";
    for (std::size_t v = 0; v < one.variants.size(); ++v) {
        html +=
            fmt::format(R"(<tr class="{}"><td><span class="dot" style="background: #{:06x}"></span>)"
                        R"(<a href="./{}/report.html">{}</a></td><td>{}</td>)",
                        one.baseline_of(v) == v ? "baseline" : "", report::nth_colour(v), escaped(one.variants[v].name),
                        escaped(one.variants[v].label), report::status_badge(results.outcomes[v].status));
        for (const std::string& metric : results.metrics) {
            html += html_cell(one, results, v, metric);
        }
        html += "</tr>\n";
    }
    return html + "</table></div>\n";
}

} // namespace meniscus::study
