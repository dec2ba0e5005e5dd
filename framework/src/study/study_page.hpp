/// The report of a study.
#pragma once

#include "study/results.hpp"

namespace meniscus::study {

/// Writes report.html and its figures. `results` has an entry for each case. Throws RunError.
void write_page(const Plan& plan, const std::vector<CaseResults>& results, const std::filesystem::path& folder);

} // namespace meniscus::study
