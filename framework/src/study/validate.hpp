/// Checking the variants of a study.
#pragma once

#include "catalog/catalog.hpp"
#include "study/plan.hpp"

namespace meniscus::study {

/// Checks every variant as `meniscus check` would, fills in what comes from its pipeline, and drops those that only
/// repeat the baseline. Throws InputError, naming the variant.
void validate(Plan& plan, const Catalog& catalog);

} // namespace meniscus::study
