#include <meniscus/expression.hpp>

#include "input/formula_text.hpp"
#include "input/suggest.hpp"
#include "input/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/core.h>
#include <muParser.h>

#include <cmath>
#include <numbers>

namespace meniscus {
namespace {

template <class Map>
std::vector<std::string> keys_of(const Map& map) {
    std::vector<std::string> keys;
    keys.reserve(map.size());
    for (const auto& entry : map) {
        keys.push_back(entry.first);
    }
    return keys;
}

double look_up(const std::string& name, const std::map<std::string, double>& constants) {
    const auto found = constants.find(name);
    if (found == constants.end()) {
        throw InputError(fmt::format("unknown name {}.{}", in_quotes(name), did_you_mean(name, keys_of(constants))));
    }
    return found->second;
}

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

struct Expression::Parser {
    Vector position{};
    double time = 0;
    bool uses_position = false;
    bool uses_time = false;
    /// Absent if the formula is a constant.
    std::unique_ptr<mu::Parser> engine;
    double constant = 0;

    void compile(const std::string& text) {
        engine->DefineConst("pi", std::numbers::pi);
        engine->DefineFun(
            "floor", +[](double value) { return std::floor(value); });
        engine->DefineFun(
            "ceil", +[](double value) { return std::ceil(value); });
        for (int axis = 0; axis < 3; ++axis) {
            engine->DefineVar(std::string(1, "xyz"[axis]), &position[axis]);
        }
        engine->DefineVar("t", &time);
        engine->SetExpr(text);
        constant = engine->Eval();
        const mu::varmap_type& used = engine->GetUsedVar();
        uses_time = used.contains("t");
        uses_position = used.size() > used.count("t");
        if (!uses_time && !uses_position) {
            engine.reset();
        }
    }
};

// The constants' values go into the text, so that it stands alone in a resolved pipeline and a checkpoint.
Expression::Expression(const std::string& text, const std::map<std::string, double>& constants)
    : parser_(std::make_shared<Parser>()) {
    if (const auto number = parse_number(trimmed(text))) {
        parser_->constant = *number;
        text_ = number_text(*number);
        return;
    }
    text_ = substitute(text, [&](const std::string& name) { return look_up(name, constants); });
    parser_->engine = std::make_unique<mu::Parser>();
    try {
        parser_->compile(text_);
    } catch (const mu::ParserError& error) {
        throw InputError(fmt::format("{} is no formula: {}", in_quotes(text), explain(error, *parser_->engine)));
    }
}

double Expression::operator()(const Vector& position, double time) const {
    if (!parser_) {
        return 0;
    }
    if (!parser_->engine) {
        return parser_->constant;
    }
    parser_->position = position;
    parser_->time = time;
    return parser_->engine->Eval();
}

bool Expression::depends_on_time() const {
    return parser_ && parser_->uses_time;
}

bool Expression::depends_on_position() const {
    return parser_ && parser_->uses_position;
}

} // namespace meniscus
