#include "text/compiled_formula.hpp"

#include "text/formula_text.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>
#include <muParser.h>

#include <cmath>
#include <numbers>

namespace meniscus {
namespace {

std::string explain(const mu::ParserError& error, const mu::Parser& parser) {
    const std::string& token = error.GetToken();
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !token.empty() && is_letter(token.front())) {
        const std::vector<std::string> functions = keys_of(parser.GetFunDef());
        return fmt::format("there is no function {}.{}\n  functions: {}", in_quotes(token),
                           did_you_mean(token, functions), joined(functions));
    }
    // muparser counts positions in the text with the parameters' values in it, which the user never sees.
    const std::string message = error.GetMsg().substr(0, error.GetMsg().find(" at "));
    return lower_case(message.substr(0, 1)) + message.substr(1) + (message.ends_with('.') ? "" : ".");
}

} // namespace

CompiledFormula::CompiledFormula(const std::string& text, const std::function<Meaning(const std::string&)>& meaning_of)
    : parser_(std::make_unique<mu::Parser>()) {
    const auto floor = +[](double x) { return std::floor(x); };
    const auto ceil = +[](double x) { return std::ceil(x); };
    try {
        parser_->DefineConst("pi", std::numbers::pi);
        parser_->DefineFun("floor", floor);
        parser_->DefineFun("ceil", ceil);
        text_ = substitute(text, [&](const std::string& name) -> std::optional<double> {
            const Meaning meaning = meaning_of(name);
            if (const auto* constant = std::get_if<double>(&meaning)) {
                return *constant;
            }
            parser_->DefineVar(name, std::get<double*>(meaning));
            return std::nullopt;
        });
        // muparser's optimizer truncates constant operands of && and || to integers, so that 0.5 counts as false.
        parser_->EnableOptimizer(text_.find_first_of("&|") == std::string::npos);
        parser_->SetExpr(text_);
        // muparser reads the text when it is first asked for a value.
        parser_->Eval();
    } catch (const mu::ParserError& error) {
        throw InputError(fmt::format("{} is no formula: {}", in_quotes(text), explain(error, *parser_)));
    }
}

CompiledFormula::~CompiledFormula() = default;

double CompiledFormula::value() const {
    return parser_->Eval();
}

} // namespace meniscus
