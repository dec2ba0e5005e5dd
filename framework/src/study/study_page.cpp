#include "study/study_page.hpp"

#include "report/page.hpp"
#include "report/text.hpp"
#include "study/metric.hpp"
#include "study/outline.hpp"
#include "study/tables.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus::study {
namespace {

using namespace report;

class CasePlots {
public:
    CasePlots(Page& page, const Case& one, const CaseResults& results)
        : page_(&page), case_(&one), results_(&results) {}

    void add_series() const {
        for (const auto& [x, y] : case_->plots.empty() ? compared_columns() : case_->plots) {
            std::vector<Curve> curves;
            std::vector<Curve> theory;
            for (std::size_t v = 0; v < case_->variants.size(); ++v) {
                const Table& series = results_->outcomes[v].series;
                if (series.rows() < 2 || series.find(x) == nullptr || series.find(y) == nullptr) {
                    continue;
                }
                curves.push_back({case_->variants[v].label, *series.find(x), *series.find(y), nth_colour(v)});
                // Where variants have different exact solutions, each is drawn.
                if (const auto* exact = series.find(y + "_exact")) {
                    theory.push_back({theory.empty() ? "exact" : "", *series.find(x), *exact, ink, Stroke::dashed});
                }
            }
            add({x, y, theory}, curves, y, fmt::format("{} against {}", y, x));
        }
    }

    void add_outlines(const std::filesystem::path& folder) const {
        std::vector<Curve> curves;
        std::optional<double> z;
        for (std::size_t v = 0; v < case_->variants.size(); ++v) {
            const std::filesystem::path run = folder / case_->variants[v].name;
            try {
                if (results_->outcomes[v].status == "finished") {
                    z = z ? z : fullest_plane(run);
                    Curve& curve = curves.emplace_back(final_outline(run, *z));
                    curve.label = case_->variants[v].label;
                    curve.colour = nth_colour(v);
                }
            } catch (const RunError&) {
                // A variant need not write fields.
                continue;
            }
        }
        add({"x", "y", {}, Scale::linear, Scale::linear, true}, curves, "outlines",
            "The final outlines" + (z.value_or(0) != 0 ? ", at z = " + readable(*z, 3) : ""));
    }

    void add_convergence() const {
        const auto level = [&](std::size_t v) { return case_->variants[v].level; };
        for (const std::string& metric : case_->convergence.errors) {
            add_orders(metric, error_label(metric), by_series(level, metric));
        }
        for (const std::string& metric : case_->convergence.successive) {
            add_orders(metric, difference_of(metric), by_series(level, difference_of(metric)));
        }
    }

    void add_costs() const {
        const auto cost = [&](std::size_t v) { return results_->outcomes[v].value("step_seconds"); };
        for (const std::string& metric : results_->metrics) {
            const bool is_error = has_reference(metric) || metric.find("error") != std::string::npos ||
                                  std::ranges::count(case_->convergence.errors, metric) > 0;
            if (is_error && !MetricName(metric).of_series() && case_->variants.size() > 1) {
                add({"seconds in steps", error_label(metric), {}, Scale::logarithmic, Scale::logarithmic},
                    by_series(cost, metric), metric + " cost", "Error against cost: lower left is better");
            }
        }
    }

private:
    [[nodiscard]] Pairs compared_columns() const {
        Pairs plots;
        for (const std::string& metric : results_->metrics) {
            const std::pair<std::string, std::string> axes{"time", MetricName(metric).argument};
            if (axes.second != "time" && std::ranges::count(plots, axes) == 0) {
                plots.push_back(axes);
            }
        }
        return plots;
    }

    [[nodiscard]] bool has_reference(const std::string& metric) const {
        return std::ranges::any_of(case_->variants, [&](const Variant& v) { return v.reference.contains(metric); });
    }

    [[nodiscard]] std::string error_label(const std::string& metric) const {
        return has_reference(metric) ? "error in " + metric : metric;
    }

    /// A curve for each series, of a metric's error against `x`. Without `convergence`, each variant is a series.
    template <class Abscissa>
    [[nodiscard]] std::vector<Curve> by_series(const Abscissa& x, const std::string& metric) const {
        const bool converges = !case_->convergence.over.empty();
        std::vector<Curve> curves;
        for (std::size_t v = 0; v < case_->variants.size(); ++v) {
            const Variant& variant = case_->variants[v];
            const std::string& label = converges ? variant.series : variant.label;
            auto curve = std::ranges::find(curves, label, &Curve::label);
            if (curve == curves.end()) {
                const Stroke stroke = converges ? Stroke::line_and_points : Stroke::points;
                curve = curves.insert(curve, {label, {}, {}, nth_colour(curves.size()), stroke});
            }
            const double error = error_of(variant, results_->outcomes[v], metric);
            if (error > 0 && (variant.reference.contains(metric) || !has_reference(metric))) {
                curve->x.push_back(x(v));
                curve->y.push_back(error);
            }
        }
        return curves;
    }

    /// With a line of the nearest whole order under the first curve, to guide the eye.
    void add_orders(const std::string& metric, const std::string& label, const std::vector<Curve>& curves) const {
        Plot plot{case_->convergence.over, label, {}, Scale::logarithmic, Scale::logarithmic};
        for (const Variant& variant : case_->variants) {
            if (variant.series == case_->variants.front().series) {
                plot.x_ticks.push_back(variant.level);
            }
        }
        if (!curves.empty() && curves.front().x.size() > 1) {
            const Curve& first = curves.front();
            const double refinement = std::abs(std::log(first.x.back() / first.x.front()));
            const double order = std::max(std::round(std::log(first.y.front() / first.y.back()) / refinement), 1.0);
            // The line that shows the slope lies a little below the first curve, so as not to hide it.
            const double end = 0.7 * first.y.back();
            plot.curves.push_back({fmt::format("order {}", order),
                                   {first.x.front(), first.x.back()},
                                   {end * std::exp(order * refinement), end},
                                   ink,
                                   Stroke::dashed});
        }
        add(plot, curves, metric + " convergence", "The convergence of " + metric);
    }

    /// Draws `curves` with those that the plot has. More of them than there are colours go into further plots, each of
    /// which shows the first for comparison.
    void add(const Plot& plot, const std::vector<Curve>& curves, const std::string& name,
             const std::string& caption) const {
        for (std::size_t begin = 0; begin < std::min(curves.size(), most_plots * palette.size());
             begin += palette.size()) {
            Plot part = plot;
            part.curves.assign(curves.begin() + static_cast<std::ptrdiff_t>(begin),
                               curves.begin() +
                                   static_cast<std::ptrdiff_t>(std::min(begin + palette.size(), curves.size())));
            if (begin > 0) {
                part.curves.insert(part.curves.begin(), curves.front())->colour = ink;
            }
            std::ranges::copy(plot.curves, std::back_inserter(part.curves));
            page_->plot(case_->name + " " + name, part, caption + (begin > 0 ? " (continued)" : ""));
        }
        if (curves.size() > most_plots * palette.size()) {
            page_->notice(fmt::format("A plot shows only the first {} variants.", most_plots * palette.size()),
                          Tone::neutral);
        }
    }

    static constexpr std::size_t most_plots = 5;

    Page* page_;
    const Case* case_;
    const CaseResults* results_;
};

Facts counts_of(const std::vector<CaseResults>& results) {
    int variants = 0;
    int finished = 0;
    int failed = 0;
    std::size_t expected = 0;
    std::ptrdiff_t met = 0;
    double seconds = 0;
    for (const CaseResults& one : results) {
        for (const Outcome& outcome : one.outcomes) {
            ++variants;
            finished += outcome.status == "finished" ? 1 : 0;
            failed += outcome.status == "failed" ? 1 : 0;
            expected += outcome.verdicts.size();
            met += std::ranges::count(outcome.verdicts, true, &Verdict::met);
            seconds += std::fmax(outcome.value("step_seconds"), 0.0);
        }
    }
    return {{"Variants", std::to_string(variants)},
            {"Finished", std::to_string(finished)},
            {"Failed", std::to_string(failed)},
            {"Expectations met", expected == 0 ? "none set" : fmt::format("{} of {}", met, expected)},
            {"Time in steps", duration_text(seconds)}};
}

} // namespace

void write_page(const Plan& plan, const std::vector<CaseResults>& results, const std::filesystem::path& folder) {
    Page page("study", plan.name, "");
    page.tiles(counts_of(results));
    page.paragraph(plan.title);
    for (const std::string& line : shortfalls(plan, results)) {
        page.notice(line, Tone::bad);
    }
    for (const std::string& warning : plan.warnings) {
        page.notice(warning, Tone::doubtful);
    }
    for (std::size_t c = 0; c < plan.cases.size(); ++c) {
        const Case& one = plan.cases[c];
        for (const std::string& warning : results[c].warnings) {
            page.notice(warning, Tone::doubtful);
        }
        page.section(one.name.empty() ? "Results" : one.name);
        page.paragraph(one.title);
        page.add(html_table(one, results[c]));
        page.paragraph("Under each value stands its change from the baseline, which is the shaded row, and then its "
                       "change on the reference value, if it has one.");
        const CasePlots plots(page, one, results[c]);
        plots.add_convergence();
        plots.add_series();
        plots.add_outlines(folder);
        plots.add_costs();
    }
    page.write(folder);
}

} // namespace meniscus::study
