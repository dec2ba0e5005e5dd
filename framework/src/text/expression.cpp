#include <meniscus/expression.hpp>

#include "text/compiled_formula.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {

struct Expression::Parser {
    Vector position{};
    double time = 0;
    double droplet = 0;
    bool knows_droplet = false;
    bool uses_droplet = false;
    bool uses_position = false;
    bool uses_time = false;
    /// Absent if the formula is a constant.
    std::optional<CompiledFormula> formula;
    double constant = 0;

    CompiledFormula::Meaning meaning_of(const std::string& name, const std::map<std::string, double>& constants) {
        if (name == "x" || name == "y" || name == "z") {
            uses_position = true;
            return &position[name[0] - 'x'];
        }
        if (name == "t") {
            uses_time = true;
            return &time;
        }
        if (name == "droplet" && knows_droplet) {
            uses_droplet = true;
            return &droplet;
        }
        if (!constants.contains(name)) {
            throw InputError(
                fmt::format("unknown name {}.{}", in_quotes(name), did_you_mean(name, keys_of(constants))));
        }
        return constants.at(name);
    }
};

Expression::Expression(const std::string& text, const std::map<std::string, double>& constants) {
    compile(text, constants, false);
}

Expression Expression::absent() {
    Expression none;
    none.text_.clear();
    return none;
}

Expression Expression::by_droplet(const std::string& text, const std::map<std::string, double>& constants) {
    Expression expression;
    expression.compile(text, constants, true);
    return expression;
}

void Expression::compile(const std::string& text, const std::map<std::string, double>& constants, bool knows_droplet) {
    parser_ = std::make_shared<Parser>();
    parser_->knows_droplet = knows_droplet;
    if (const auto number = parse_number(trimmed(text))) {
        parser_->constant = *number;
        text_ = number_text(*number);
        return;
    }
    const CompiledFormula& formula =
        parser_->formula.emplace(text, [&](const std::string& name) { return parser_->meaning_of(name, constants); });
    text_ = formula.text();
    if (!parser_->uses_position && !parser_->uses_time && !parser_->uses_droplet) {
        parser_->constant = formula.value();
        parser_->formula.reset();
    }
}

double Expression::operator()(const Vector& position, double time) const {
    return (*this)(position, time, 0);
}

double Expression::operator()(const Vector& position, double time, int droplet) const {
    if (!parser_) {
        return 0;
    }
    if (!parser_->formula) {
        return parser_->constant;
    }
    parser_->position = position;
    parser_->time = time;
    parser_->droplet = droplet;
    return parser_->formula->value();
}

bool Expression::depends_on_time() const {
    return parser_ && parser_->uses_time;
}

bool Expression::depends_on_position() const {
    return parser_ && parser_->uses_position;
}

} // namespace meniscus
