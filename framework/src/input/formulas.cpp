#include "input/formulas.hpp"

#include "input/limits.hpp"
#include "text/formula_text.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {
namespace {

void check_name(const Value& definition) {
    const std::string& name = definition.key();
    if (is_reserved_name(name)) {
        definition.fail_at_key("formulas already use x, y, z, t and pi. Give the parameter another name.");
    }
    if (name.empty() || is_digit(name.front()) ||
        !std::ranges::all_of(name, [](char c) { return is_letter(c) || is_digit(c); })) {
        definition.fail_at_key(
            fmt::format("a parameter's name is a letter, then letters, digits and '_'.{}",
                        parse_number(name) ? " If this follows a decimal comma, write a point." : ""));
    }
}

} // namespace

Formulas::Formulas(const std::optional<Value>& parameters) {
    if (!parameters) {
        return;
    }
    if (parameters->node().children.size() > input_limits::parameters) {
        parameters->fail(fmt::format("there are more than the limit of {} parameters.", input_limits::parameters));
    }
    for (const Value& definition : parameters->entries()) {
        check_name(definition);
        definitions_.emplace(definition.key(), definition);
    }
    for (const auto& [name, definition] : definitions_) {
        values_[name] = parameter(name, definition);
    }
}

double Formulas::parameter(const std::string& name, const Value& user) {
    if (const auto known = values_.find(name); known != values_.end()) {
        return known->second;
    }
    const auto definition = definitions_.find(name);
    if (definition == definitions_.end()) {
        const std::vector<std::string> names = keys_of(definitions_);
        user.fail(fmt::format("{} is not a number, nor one of the parameters.{}\n  parameters: {}", in_quotes(name),
                              did_you_mean(name, names), names.empty() ? "none" : joined(names)));
    }
    if (const auto first = std::ranges::find(pending_, name); first != pending_.end()) {
        user.fail(fmt::format("the parameters form a cycle: {} -> {}.", joined({first, pending_.end()}, " -> "), name));
    }
    pending_.push_back(name);
    const double value = number(definition->second);
    pending_.pop_back();
    return values_[name] = value;
}

Expression Formulas::field(const Value& value, bool by_droplet) {
    const std::string& text = value.text();
    // Errors in the text get this value's place. Those of the parameters that it names have their own.
    const auto placed = [&](const auto& read) {
        try {
            return read();
        } catch (const InputError& error) {
            value.fail(error.what());
        }
    };
    std::map<std::string, double> constants;
    const auto note = [&](const std::string& name) {
        return is_reserved_name(name) || (by_droplet && name == "droplet") ? std::nullopt
                                                                           : std::optional(constants[name]);
    };
    placed([&] { return substitute(text, note); });
    for (auto& [name, constant] : constants) {
        constant = parameter(name, value);
        used_.insert(name);
    }
    Expression expression =
        placed([&] { return by_droplet ? Expression::by_droplet(text, constants) : Expression(text, constants); });
    if (!expression.depends_on_position() && !expression.depends_on_time() && !std::isfinite(expression({}))) {
        value.fail(fmt::format("{} is not a finite number.", in_quotes(text)));
    }
    return expression;
}

double Formulas::number(const Value& value) {
    if (const auto plain = parse_number(value.text())) {
        return *plain;
    }
    const Expression expression = field(value);
    if (expression.depends_on_position() || expression.depends_on_time()) {
        value.fail("this is one number, so it cannot depend on x, y, z or t.");
    }
    return expression({});
}

double Formulas::positive(const Value& value) {
    const double result = number(value);
    if (result <= 0) {
        value.fail(fmt::format("must be above 0, but is {}.", result));
    }
    return result;
}

double Formulas::at_least(const Value& value, double minimum) {
    const double result = number(value);
    if (result < minimum) {
        value.fail(fmt::format("must be at least {}, but is {}.", minimum, result));
    }
    return result;
}

Index Formulas::integer(const Value& value, Index minimum, Index maximum) {
    const double exact = number(value);
    const double whole = std::round(exact);
    // A formula such as 0.3 / 0.1 misses its whole number by round-off.
    if (std::abs(exact - whole) > 1e-12 * std::abs(whole) || whole < static_cast<double>(minimum) ||
        whole > static_cast<double>(maximum)) {
        value.fail(fmt::format("must be a whole number from {} to {}, but is {}.", minimum, maximum, exact));
    }
    return static_cast<Index>(whole);
}

Vector Formulas::vector(const Value& value, int dimension) {
    Vector result{};
    std::ranges::transform(components(value, dimension), result.begin(), [&](const Value& v) { return number(v); });
    return result;
}

Vector Formulas::positive_vector(const Value& value, int dimension) {
    Vector result{};
    std::ranges::transform(components(value, dimension), result.begin(), [&](const Value& v) { return positive(v); });
    return result;
}

std::array<Expression, 3> Formulas::fields(const Value& value, int dimension) {
    std::array<Expression, 3> result;
    std::ranges::transform(components(value, dimension), result.begin(), [&](const Value& v) { return field(v); });
    return result;
}

std::vector<Value> components(const Value& value, int dimension) {
    std::vector<Value> items = value.items();
    if (std::ssize(items) != dimension) {
        value.fail(fmt::format(
            "needs {0} entries, as the grid is {0}D, but has {1}.{2}", dimension, items.size(),
            std::ssize(items) > dimension
                ? " Every comma starts an entry: write decimals with a point, and quote a formula that holds a comma."
                : ""));
    }
    return items;
}

Node map_of(std::vector<std::pair<std::string, Node>> entries) {
    Node map = Node::map();
    for (auto& [key, value] : entries) {
        map.set(std::move(key), std::move(value));
    }
    return map;
}

} // namespace meniscus
