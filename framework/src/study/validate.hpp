/// Checking the variants of a study.
#pragma once

#include "catalog/catalog.hpp"
#include "study/plan.hpp"

namespace meniscus::study {

/// Reads every variant's pipeline and builds its stages, but no fields. It fills in what comes from the pipelines, and
/// drops the variants that only repeat the baseline. Throws InputError, naming the variant.
void validate(Plan& plan, const Catalog& catalog);

} // namespace meniscus::study
