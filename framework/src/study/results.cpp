#include "study/results.hpp"

#include "report/summary.hpp"
#include "report/text.hpp"
#include "study/field_distance.hpp"
#include "study/formula.hpp"
#include "study/metric.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace meniscus::study {
namespace {

using report::readable;
using report::Table;

void add_once(std::vector<std::string>& list, const std::string& entry) {
    if (std::ranges::find(list, entry) == list.end()) {
        list.push_back(entry);
    }
}

/// Both tables get a row at every sample, but a run that was stopped may have written one more to either.
Table read_series(const std::filesystem::path& run) {
    Table series = report::read_table(run / "diagnostics.csv");
    Table droplets = report::read_samples(run / "droplets.csv").mean;
    for (std::size_t c = 0; c < droplets.names.size(); ++c) {
        if (series.rows() > 0 && series.find(droplets.names[c]) == nullptr) {
            droplets.columns[c].resize(series.rows(), std::nan(""));
            series.add_column(droplets.names[c], droplets.columns[c]);
        }
    }
    return series;
}

double reduce(const std::string& function, std::vector<double> column) {
    std::erase_if(column, [](double value) { return std::isnan(value); });
    if (column.empty()) {
        return std::nan("");
    }
    const auto [least, greatest] = std::ranges::minmax(column);
    const Numbers functions{{"min", least},
                            {"max", greatest},
                            {"max_abs", std::max(-least, greatest)},
                            {"first", column.front()},
                            {"mean", std::reduce(column.begin(), column.end()) / static_cast<double>(column.size())}};
    return functions.contains(function) ? functions.at(function) : std::nan("");
}

Numbers final_values(const report::Summary& summary, const Table& series) {
    Numbers values(summary.metrics.begin(), summary.metrics.end());
    values.insert(summary.totals.begin(), summary.totals.end());
    for (const report::Summary::Stage& stage : summary.stages) {
        values.emplace("seconds." + stage.id, stage.seconds);
    }
    for (std::size_t c = 0; c < series.names.size() && series.rows() > 0; ++c) {
        values.emplace(series.names[c], series.columns[c].back());
    }
    return values;
}

class Gatherer {
public:
    Gatherer(const Case& one, std::filesystem::path folder) : case_(&one), folder_(std::move(folder)) {}

    CaseResults gather() {
        list_metrics();
        for (const Variant& variant : case_->variants) {
            results_.outcomes.push_back(read_outcome(variant));
        }
        for (std::size_t v = 0; v < case_->variants.size(); ++v) {
            measure_convergence(v);
        }
        for (std::size_t v = 0; v < case_->variants.size(); ++v) {
            judge(v);
        }
        warn_of_unknown_names();
        return std::move(results_);
    }

private:
    void list_metrics() {
        std::vector<std::string>& metrics = results_.metrics;
        for (const std::string& metric : case_->compare) {
            add_once(metrics, metric);
        }
        for (const std::string& metric : case_->convergence.errors) {
            add_once(metrics, metric);
            add_once(metrics, order_of(metric));
        }
        for (const std::string& metric : case_->convergence.successive) {
            add_once(metrics, difference_of(metric));
            add_once(metrics, order_of(metric));
        }
        for (const Variant& variant : case_->variants) {
            for (const auto& reference : variant.reference) {
                add_once(metrics, reference.first);
            }
            for (const Expectation& expectation : variant.expect) {
                add_once(metrics, expectation.metric);
            }
        }
    }

    void list_reported_metrics(const report::Summary& summary) {
        for (const auto& [name, value] : summary.metrics) {
            if (name != "step" && name != "time") {
                add_once(results_.metrics, name);
            }
        }
        for (const auto& formula : case_->define) {
            add_once(results_.metrics, formula.first);
        }
        add_once(results_.metrics, "steps");
        add_once(results_.metrics, "step_seconds");
    }

    Outcome read_outcome(const Variant& variant) {
        if (!variant.has_started(folder_)) {
            return {variant.error.empty() ? "pending" : "failed", {}, {}, {}};
        }
        const report::Summary summary = report::read_summary(folder_ / variant.name);
        Outcome outcome{variant.error.empty() ? summary.status : "failed", read_series(folder_ / variant.name), {}, {}};
        outcome.values = final_values(summary, outcome.series);
        give_way_to_own_names(variant, outcome);
        add_formulas(variant, outcome);
        if (outcome.status != "finished") {
            outcome.values.clear();
            return outcome;
        }
        if (case_->compare.empty()) {
            list_reported_metrics(summary);
        }
        for (const auto& metrics : {results_.metrics, case_->convergence.successive}) {
            for (const std::string& metric : metrics) {
                const MetricName name(metric);
                const auto* column = outcome.series.find(name.argument);
                if (!name.function.empty() && !name.of_series() && column != nullptr) {
                    outcome.values[metric] = reduce(name.function, *column);
                }
            }
        }
        return outcome;
    }

    /// A study may be older than these columns, and have a parameter or a formula of their name.
    void give_way_to_own_names(const Variant& variant, Outcome& outcome) const {
        for (const std::string name : {"potential_energy", "surface_energy"}) {
            const auto is_named = [&](const auto& formula) { return formula.first == name; };
            if (variant.parameters.contains(name) || std::ranges::any_of(case_->define, is_named)) {
                outcome.values.erase(name);
                outcome.series.remove_column(name);
            }
        }
    }

    void add_formulas(const Variant& variant, Outcome& outcome) {
        Numbers constants = variant.parameters;
        constants.insert(outcome.values.begin(), outcome.values.end());
        if (outcome.series.rows() == 0) {
            outcome.series = {{"time"}, {{outcome.value("time")}}};
        }
        for (const auto& [name, formula] : case_->define) {
            try {
                if (outcome.series.find(name) != nullptr) {
                    throw InputError("the run has a column of that name; choose another.");
                }
                outcome.series.add_column(name, evaluate(formula, outcome.series, constants));
                outcome.values[name] = outcome.series.columns.back().back();
            } catch (const InputError& error) {
                if (outcome.status == "finished") {
                    add_once(results_.warnings, fmt::format("define.{}: {}", name, error.what()));
                }
            }
        }
    }

    double difference(std::size_t coarse, std::size_t fine, const std::string& metric) {
        const Outcome& first = results_.outcomes[coarse];
        const Outcome& second = results_.outcomes[fine];
        if ((metric != "velocity" && metric != "pressure") || first.values.empty() || second.values.empty()) {
            return std::abs(second.value(metric) - first.value(metric));
        }
        try {
            return field_distance(folder_ / case_->variants[coarse].name, folder_ / case_->variants[fine].name, metric);
        } catch (const RunError& error) {
            add_once(results_.warnings, fmt::format("{}: {}", difference_of(metric), error.what()));
            return std::nan("");
        }
    }

    void measure_convergence(std::size_t v) {
        const auto coarser = case_->coarser_than(v);
        if (!coarser || results_.outcomes[v].values.empty()) {
            return;
        }
        const Variant& fine = case_->variants[v];
        const Variant& coarse = case_->variants[*coarser];
        Outcome& outcome = results_.outcomes[v];
        const Outcome& before = results_.outcomes[*coarser];
        const auto order = [&](double coarse_error, double fine_error) {
            return std::log(coarse_error / fine_error) / std::abs(std::log(fine.level / coarse.level));
        };
        for (const std::string& metric : case_->convergence.errors) {
            outcome.values[order_of(metric)] = order(error_of(coarse, before, metric), error_of(fine, outcome, metric));
        }
        for (const std::string& metric : case_->convergence.successive) {
            const double change = outcome.values[difference_of(metric)] = difference(*coarser, v, metric);
            outcome.values[order_of(metric)] = order(before.value(difference_of(metric)), change);
        }
    }

    [[nodiscard]] Verdict verdict(std::size_t v, const Expectation& expected) const {
        const auto& [metric, relation, bound] = expected;
        const double value = results_.outcomes[v].value(metric);
        const std::string found = fmt::format("{} is {}", metric, std::isnan(value) ? "unknown" : readable(value, 6));
        if (relation != Expectation::Relation::within) {
            const bool at_most = relation == Expectation::Relation::at_most;
            return {metric, at_most ? value <= bound : value >= bound,
                    fmt::format("{}; expected at {} {:g}", found, at_most ? "most" : "least", bound)};
        }
        const Numbers& reference = case_->variants[v].reference;
        const double target =
            reference.contains(metric) ? reference.at(metric) : results_.outcomes[case_->baseline_of(v)].value(metric);
        return {metric, std::abs(value - target) <= bound * std::abs(target),
                fmt::format("{}; expected within {:g}% of {}, the {}", found, 100 * bound, readable(target, 6),
                            reference.contains(metric) ? "reference value" : "baseline's value")};
    }

    void judge(std::size_t v) {
        for (const Expectation& expected : case_->variants[v].expect) {
            if (!results_.outcomes[v].values.empty() &&
                (!MetricName(expected.metric).of_series() || case_->is_finest(v))) {
                results_.outcomes[v].verdicts.push_back(verdict(v, expected));
            }
        }
    }

    void warn_of_unknown_names() {
        Numbers reported;
        for (const Outcome& outcome : results_.outcomes) {
            reported.insert(outcome.values.begin(), outcome.values.end());
        }
        const std::vector<std::string> known = keys_of(reported);
        std::vector<std::string> wanted = results_.metrics;
        for (const auto& [x, y] : case_->plots) {
            wanted.insert(wanted.end(), {x, y});
        }
        for (const std::string& metric : wanted) {
            if (!known.empty() && !reported.contains(metric) && !MetricName(metric).of_series()) {
                // The key of a stage is an easy guess for its time.
                const std::string meant = metric.starts_with("stages.") ? "seconds" + metric.substr(metric.find('.'))
                                                                        : MetricName(metric).argument;
                add_once(results_.warnings,
                         fmt::format("No run has reported {}.{}", in_quotes(metric), did_you_mean(meant, known)));
            }
        }
    }

    const Case* case_;
    std::filesystem::path folder_;
    CaseResults results_;
};

} // namespace

double Outcome::value(const std::string& metric) const {
    const auto found = values.find(metric);
    return found == values.end() ? std::nan("") : found->second;
}

CaseResults gather(const Case& one, const std::filesystem::path& folder) {
    return Gatherer(one, folder).gather();
}

std::vector<std::string> shortfalls(const Plan& plan, const std::vector<CaseResults>& results) {
    std::vector<std::string> lines;
    for (std::size_t c = 0; c < plan.cases.size(); ++c) {
        for (std::size_t v = 0; v < plan.cases[c].variants.size(); ++v) {
            const Variant& variant = plan.cases[c].variants[v];
            if (results[c].outcomes[v].status == "failed") {
                lines.push_back(fmt::format("{} failed. {}", variant.name, variant.error));
            }
            for (const Verdict& verdict : results[c].outcomes[v].verdicts) {
                if (!verdict.met) {
                    lines.push_back(fmt::format("{} missed an expectation: {}.", variant.name, verdict.text));
                }
            }
        }
    }
    return lines;
}

double error_of(const Variant& variant, const Outcome& outcome, const std::string& metric) {
    return std::abs(outcome.value(metric) - (variant.reference.contains(metric) ? variant.reference.at(metric) : 0));
}

} // namespace meniscus::study
