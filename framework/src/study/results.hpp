/// The numbers of a study, gathered from its runs' folders.
#pragma once

#include "report/table.hpp"
#include "study/plan.hpp"

namespace meniscus::study {

struct Verdict {
    std::string metric;
    bool met = false;
    /// What was expected and what was found.
    std::string text;
};

struct Outcome {
    /// That of the run's summary, or "pending".
    std::string status;
    /// The columns of diagnostics.csv, the droplets' means and the study's formulas.
    report::Table series;
    /// The metrics. Only a finished run has any.
    Numbers values;
    std::vector<Verdict> verdicts;

    /// NaN if there is none.
    [[nodiscard]] double value(const std::string& metric) const;
};

struct CaseResults {
    /// The metrics to tabulate, in order.
    std::vector<std::string> metrics;
    /// One for each variant.
    std::vector<Outcome> outcomes;
    std::vector<std::string> warnings;
};

[[nodiscard]] CaseResults gather(const Case& one, const std::filesystem::path& folder);

/// A line for each variant that failed and each expectation that was missed.
[[nodiscard]] std::vector<std::string> shortfalls(const Plan& plan, const std::vector<CaseResults>& results);

/// A metric's distance from its reference value, or from zero if it has none.
[[nodiscard]] double error_of(const Variant& variant, const Outcome& outcome, const std::string& metric);

} // namespace meniscus::study
