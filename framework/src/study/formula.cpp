#include "study/formula.hpp"

#include "input/suggest.hpp"

#include <meniscus/error.hpp>

#include <muParser.h>

#include <numbers>

namespace meniscus::study {
namespace {

void prepare(mu::Parser& parser, const std::string& formula) {
    parser.DefineConst("pi", std::numbers::pi);
    parser.SetExpr(formula);
}

[[noreturn]] void refuse(const std::string& name, const report::Table& table, const Numbers& constants) {
    std::vector<std::string> known = table.names;
    for (const auto& constant : constants) {
        known.push_back(constant.first);
    }
    throw InputError("no column, metric or parameter is named '" + name + "'." + did_you_mean(name, known));
}

} // namespace

std::vector<std::string> names_in(const std::string& formula) {
    try {
        mu::Parser parser;
        prepare(parser, formula);
        std::vector<std::string> names;
        for (const auto& used : parser.GetUsedVar()) {
            names.push_back(used.first);
        }
        return names;
    } catch (const mu::ParserError& error) {
        throw InputError("not a formula: " + error.GetMsg());
    }
}

std::vector<double> evaluate(const std::string& formula, const report::Table& table, const Numbers& constants) {
    const std::vector<std::string> names = names_in(formula);
    std::vector<double> variables(names.size());
    std::vector<const std::vector<double>*> columns;
    std::vector<double> values;
    try {
        mu::Parser parser;
        prepare(parser, formula);
        for (std::size_t n = 0; n < names.size(); ++n) {
            columns.push_back(table.find(names[n]));
            if (columns[n] == nullptr && !constants.contains(names[n])) {
                refuse(names[n], table, constants);
            }
            variables[n] = columns[n] == nullptr ? constants.at(names[n]) : 0;
            parser.DefineVar(names[n], &variables[n]);
        }
        for (std::size_t row = 0; row < table.rows(); ++row) {
            for (std::size_t n = 0; n < names.size(); ++n) {
                variables[n] = columns[n] == nullptr ? variables[n] : (*columns[n])[row];
            }
            values.push_back(parser.Eval());
        }
    } catch (const mu::ParserError& error) {
        throw InputError("not a formula: " + error.GetMsg());
    }
    return values;
}

} // namespace meniscus::study
