/// The results of a study as tables.
#pragma once

#include "study/results.hpp"

namespace meniscus::study {

/// The text of results.csv. `results` has an entry for each case.
[[nodiscard]] std::string csv_table(const Plan& plan, const std::vector<CaseResults>& results);

/// For the terminal.
[[nodiscard]] std::string plain_table(const Case& one, const CaseResults& results);

/// For the report, with each value's change from the reference or the baseline.
[[nodiscard]] std::string html_table(const Case& one, const CaseResults& results);

} // namespace meniscus::study
