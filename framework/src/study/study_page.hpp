/// The report of a study.
#pragma once

#include "study/results.hpp"

namespace meniscus::study {

/// A line for each variant that failed and each expectation that was missed.
[[nodiscard]] std::vector<std::string> shortfalls(const Plan& plan, const std::vector<CaseResults>& results);

/// Writes report.html and its figures. `results` has an entry for each case. Throws RunError.
void write_page(const Plan& plan, const std::vector<CaseResults>& results, const std::filesystem::path& folder);

} // namespace meniscus::study
