#include "study/formula.hpp"

#include "text/compiled_formula.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <algorithm>
#include <cmath>

namespace meniscus::study {
namespace {

/// The formula's value, with the place of any fault in its text.
double compiled_value(const Value& value, const std::function<double*(const std::string&)>& variable_of) {
    const std::string& text = value.text();
    try {
        return CompiledFormula(text, variable_of).value();
    } catch (const InputError& error) {
        value.fail(error.what());
    }
}

} // namespace

double read_constant(const Value& value) {
    const double number = compiled_value(value, [](const std::string& name) -> double* {
        throw InputError(in_quotes(name) + " is not a number. A formula here can use no name but pi.");
    });
    if (!std::isfinite(number)) {
        value.fail(in_quotes(value.text()) + " is not a finite number.");
    }
    return number;
}

const std::string& read_formula(const Value& value) {
    double unknown = 0;
    compiled_value(value, [&](const std::string& /*name*/) { return &unknown; });
    return value.text();
}

std::vector<double> evaluate(const std::string& formula, const report::Table& table, Numbers constants) {
    std::vector<double> row(table.names.size());
    const CompiledFormula compiled(formula, [&](const std::string& name) {
        if (const auto column = std::ranges::find(table.names, name); column != table.names.end()) {
            return &row[column - table.names.begin()];
        }
        if (!constants.contains(name)) {
            std::vector<std::string> known = keys_of(constants);
            known.insert(known.begin(), table.names.begin(), table.names.end());
            throw InputError("no column, metric or parameter is named '" + name + "'." + did_you_mean(name, known));
        }
        // As a variable, since a metric may be NaN, which no text can stand for.
        return &constants[name];
    });
    std::vector<double> values;
    for (std::size_t r = 0; r < table.rows(); ++r) {
        std::ranges::transform(table.columns, row.begin(), [&](const auto& column) { return column[r]; });
        values.push_back(compiled.value());
    }
    return values;
}

} // namespace meniscus::study
