/// The keys of a study file that say what to make of the results. Everything here throws InputError.
#pragma once

#include "study/plan.hpp"
#include "study/scope.hpp"

namespace meniscus::study {

/// Reads `compare`, `define`, `plots` and `convergence`.
void read_analysis(const Scope& scope, Case& into);

/// Reads `reference` and `expect`.
void read_targets(const Scope& scope, const Convergence& convergence, Variant& into);

} // namespace meniscus::study
