/// The formulas of a study's `define`.
#pragma once

#include "report/table.hpp"
#include "study/plan.hpp"

namespace meniscus::study {

/// The names that a formula uses. Throws InputError if it is not well formed.
[[nodiscard]] std::vector<std::string> names_in(const std::string& formula);

/// A formula's value in each row of a table. A name stands for a column, or else for one of the constants. Throws
/// InputError if it is neither.
[[nodiscard]] std::vector<double> evaluate(const std::string& formula, const report::Table& table,
                                           const Numbers& constants);

} // namespace meniscus::study
