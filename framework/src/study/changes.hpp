/// Guarding the results that a study's folder holds already.
#pragma once

#include "study/plan.hpp"

namespace meniscus::study {

/// Throws InputError if running these validated variants would replace results. The message says what has changed.
void refuse_changed_variants(const std::vector<Variant*>& variants, const std::filesystem::path& folder);

} // namespace meniscus::study
