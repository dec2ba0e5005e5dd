/// The formulas of a study file. Everything here throws InputError.
#pragma once

#include "input/document.hpp"
#include "report/table.hpp"
#include "study/plan.hpp"

namespace meniscus::study {

/// A number, or a formula with no names.
[[nodiscard]] double read_constant(const Value& value);

/// The text of a well-formed formula, whose names are known only once the runs have reported.
[[nodiscard]] const std::string& read_formula(const Value& value);

/// A formula's value in each row of a table. A name stands for a column, or else for one of the constants.
[[nodiscard]] std::vector<double> evaluate(const std::string& formula, const report::Table& table, Numbers constants);

} // namespace meniscus::study
