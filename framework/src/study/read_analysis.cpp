#include "study/read_analysis.hpp"

#include "study/formula.hpp"
#include "study/metric.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace meniscus::study {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
    return std::ranges::find(names, name) != names.end();
}

/// Which metrics a run reports is known only once it has run, but the functions of them are known now.
const std::string& checked_metric(const Value& place, const std::string& metric, const Convergence& convergence) {
    const std::vector<std::string> functions{"max", "min", "max_abs", "mean", "first", "order", "difference"};
    const MetricName name(metric);
    if (!name.function.empty() && !contains(functions, name.function)) {
        place.fail(fmt::format("no function is named {}.{}\n  functions: {}", in_quotes(name.function),
                               did_you_mean(name.function, functions), joined(functions)));
    }
    if (name.of_series() && !contains(convergence.successive, name.argument) &&
        (name.function != "order" || !contains(convergence.errors, name.argument))) {
        place.fail(fmt::format("{} needs {} in a list of 'convergence'.", in_quotes(metric), in_quotes(name.argument)));
    }
    return metric;
}

std::vector<std::string> read_metrics(const std::optional<Value>& list, const Convergence& convergence) {
    std::vector<std::string> metrics;
    for (const Value& item : list ? list->one_or_more() : std::vector<Value>{}) {
        metrics.push_back(checked_metric(item, item.text(), convergence));
    }
    return metrics;
}

void check_levels(const Value& list, const Convergence& convergence) {
    std::vector<double> levels;
    for (const Value& item : list.items()) {
        if (!(levels.emplace_back(read_constant(item)) > 0)) {
            item.fail("a level of a convergence study must be positive.");
        }
    }
    const std::size_t needed = convergence.successive.empty() ? 2 : 3;
    if (levels.size() < needed) {
        list.fail(fmt::format("this order of convergence needs at least {} values.", needed));
    }
    for (std::size_t n = 1; n < levels.size(); ++n) {
        const double ratio = std::log(levels[n] / levels[n - 1]) / std::log(levels[1] / levels[0]);
        if (!(ratio > 0)) {
            list.fail("the values must go one way, from coarse to fine.");
        }
        if (!convergence.successive.empty() && std::abs(ratio - 1) > 1e-2) {
            list.fail("an order between successive solutions needs a constant ratio between the values.");
        }
    }
}

Convergence read_convergence(const Value& map, const std::vector<Value>& varied) {
    map.allow_keys({"over", "errors", "successive"});
    Convergence convergence{map.at("over").text(), read_metrics(map.find("errors"), {}),
                            read_metrics(map.find("successive"), {})};
    if (convergence.errors.empty() && convergence.successive.empty()) {
        map.fail("name a metric in 'errors' or 'successive'.");
    }
    for (const std::string& metric : convergence.errors) {
        if (contains(convergence.successive, metric)) {
            map.fail(in_quotes(metric) + " is in both 'errors' and 'successive'; keep one.");
        }
    }
    const auto levels = std::ranges::find(varied, convergence.over, &Value::key);
    if (levels == varied.end()) {
        map.at("over").fail(in_quotes(convergence.over) + " is not a key of 'vary'.");
    }
    check_levels(*levels, convergence);
    return convergence;
}

/// "3%" or 0.03.
double read_fraction(const Value& value) {
    const std::string_view text = value.text();
    const auto percent = text.ends_with('%') ? parse_number(trimmed(text.substr(0, text.size() - 1))) : std::nullopt;
    const double fraction = percent ? *percent / 100 : value.number();
    if (fraction < 0) {
        value.fail("it cannot be negative. It is relative: 0.1, or 10%, allows a tenth of the expected value.");
    }
    return fraction;
}

} // namespace

void read_analysis(const Scope& scope, Case& into) {
    if (const auto convergence = scope.find("convergence"); convergence && !convergence->is_off()) {
        into.convergence = read_convergence(*convergence, scope.entries("vary"));
    }
    into.compare = read_metrics(scope.find("compare"), into.convergence);
    for (const Value& entry : scope.entries("define")) {
        into.define.emplace_back(entry.key(), read_formula(entry));
    }
    const auto plots = scope.find("plots");
    for (const Value& plot : plots ? plots->one_or_more() : std::vector<Value>{}) {
        plot.allow_keys({"x", "y"});
        into.plots.emplace_back(plot.find("x") ? plot.at("x").text() : "time", plot.at("y").text());
    }
}

void read_targets(const Scope& scope, const Convergence& convergence, Variant& into) {
    for (const Value& entry : scope.entries("reference")) {
        into.reference[checked_metric(entry, entry.key(), convergence)] = read_constant(entry);
    }
    for (const Value& entry : scope.entries("expect")) {
        if (entry.is_off()) {
            continue;
        }
        using enum Expectation::Relation;
        entry.allow_keys({"at_least", "at_most", "within"});
        for (const Value& bound : entry.entries()) {
            const auto relation = bound.key() == "within" ? within : bound.key() == "at_most" ? at_most : at_least;
            into.expect.push_back({checked_metric(entry, entry.key(), convergence), relation,
                                   relation == within ? read_fraction(bound) : read_constant(bound)});
        }
    }
}

} // namespace meniscus::study
