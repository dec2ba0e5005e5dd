/// The parameters of a stage or a shape, read as its plugin declares them.
#include "catalog/loader.hpp"
#include "input/embedded_file.hpp"
#include "input/migration.hpp"
#include "input/sections.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {
namespace {

/// The bound of a parameter that a number breaks; nothing if it keeps them.
std::string broken_bound(const Parameter& parameter, double value) {
    if (value < parameter.minimum || (parameter.minimum_excluded && value == parameter.minimum)) {
        return fmt::format("{} {}", parameter.minimum_excluded ? "above" : "at least", parameter.minimum);
    }
    return value > parameter.maximum ? fmt::format("at most {}", parameter.maximum) : "";
}

/// Reads a value as the type that its parameter declares.
struct ParameterReader {
    const Value& value;
    const Parameter& parameter;
    const Reading& reading;
    /// Takes a file's resolved form.
    Node& embedded;

    template <class T>
    [[nodiscard]] T bounded(T number) const {
        if (const std::string bound = broken_bound(parameter, number); !bound.empty()) {
            value.fail(
                fmt::format("must be {}, but is {}.\n  {}: {}", bound, number, parameter.name, parameter.meaning));
        }
        return number;
    }

    ParameterValue operator()(bool /*type*/) const { return value.flag(); }
    ParameterValue operator()(int /*type*/) const {
        constexpr int most = std::numeric_limits<int>::max();
        return bounded(static_cast<int>(reading.formulas.integer(value, -most, most)));
    }
    ParameterValue operator()(double /*type*/) const { return bounded(reading.formulas.number(value)); }
    ParameterValue operator()(const std::string& /*type*/) const {
        return parameter.choices.empty() ? value.text() : parameter.choices[value.choice(parameter.choices)];
    }
    ParameterValue operator()(const Vector& /*type*/) const {
        return reading.formulas.vector(value, reading.dimension());
    }
    ParameterValue operator()(const Expression& /*type*/) const {
        return reading.formulas.field(value, parameter.knows_droplet);
    }
    ParameterValue operator()(const std::vector<Expression>& /*type*/) const {
        const auto fields = reading.formulas.fields(value, reading.dimension());
        return std::vector(fields.begin(), fields.begin() + reading.dimension());
    }
    ParameterValue operator()(const std::vector<double>& /*type*/) const {
        std::vector<double> numbers;
        for (const Value& item : value.items()) {
            numbers.push_back(
                ParameterReader{item, parameter, reading, embedded}.bounded(reading.formulas.number(item)));
        }
        return numbers;
    }
    ParameterValue operator()(const std::vector<std::string>& /*type*/) const {
        std::vector<std::string> texts;
        for (const Value& item : value.one_or_more()) {
            texts.push_back(parameter.choices.empty() ? item.text()
                                                      : parameter.choices[item.choice(parameter.choices)]);
        }
        return texts;
    }
    ParameterValue operator()(const std::vector<Vector>& /*type*/) const {
        std::vector<Vector> vectors;
        for (const Value& item : value.items()) {
            vectors.push_back(reading.formulas.vector(item, reading.dimension()));
        }
        return vectors;
    }
    ParameterValue operator()(const InputFile& /*type*/) const {
        std::size_t& bytes_so_far = reading.pipeline.embedded_bytes;
        EmbeddedFile read =
            parameter.is_text ? read_text_parameter(value, bytes_so_far) : read_file_parameter(value, bytes_so_far);
        bytes_so_far += read.file.bytes ? read.file.bytes->size() : 0;
        embedded = std::move(read.resolved);
        return std::move(read.file);
    }
};

/// A value as YAML. A default that no file could state, such as an infinite one, is null, which stands for the default.
struct ParameterWriter {
    const Parameter& parameter;
    int dimension;
    Node& embedded;

    Node operator()(bool value) const { return Node::scalar(value ? "true" : "false"); }
    Node operator()(int value) const { return (*this)(static_cast<double>(value)); }
    Node operator()(double value) const {
        return std::isfinite(value) && broken_bound(parameter, value).empty() ? Node::number(value) : Node{};
    }
    Node operator()(const std::string& value) const { return Node::scalar(value); }
    Node operator()(const Vector& value) const {
        return std::isfinite(value[0] + value[1] + value[2]) || parameter.required ? list_of(value, dimension) : Node{};
    }
    Node operator()(const Expression& value) const { return value.is_absent() ? Node{} : Node::scalar(value.text()); }
    Node operator()(const std::vector<Expression>& value) const {
        return std::ssize(value) == dimension ? list_of(value, dimension) : Node{};
    }
    Node operator()(const std::vector<double>& value) const {
        const auto can_be_stated = [&](double number) { return !(*this)(number).is_null(); };
        return std::ranges::all_of(value, can_be_stated) ? list_of(value, static_cast<int>(value.size())) : Node{};
    }
    template <class Item>
    Node operator()(const std::vector<Item>& items) const {
        Node list = Node::list();
        std::ranges::transform(items, std::back_inserter(list.children), *this);
        return list;
    }
    Node operator()(const InputFile& /*value*/) const { return std::move(embedded); }
};

std::optional<Value> given_value(const Value& settings, const Parameter& parameter) {
    return settings.node().is_map() ? settings.find(parameter.name) : std::nullopt;
}

/// Reads those of the plugin's parameters that have no value yet.
void read_values(const Value& settings, PluginUse& use, const Reading& reading, Node& resolved) {
    for (const Parameter& parameter : use.plugin->facts.parameters) {
        if (use.parameters.contains(parameter.name)) {
            continue;
        }
        const std::optional<Value> given = given_value(settings, parameter);
        if (!given && parameter.required) {
            settings.fail_at_key(fmt::format("the plugin '{0}' needs its parameter '{1}'.\n  {1}: {2}",
                                             use.plugin->name, parameter.name, parameter.meaning));
        }
        ParameterValue& value = use.parameters[parameter.name];
        Node embedded;
        value = given ? std::visit(ParameterReader{*given, parameter, reading, embedded}, parameter.value)
                      : parameter.value;
        resolved.set(parameter.name, std::visit(ParameterWriter{parameter, reading.dimension(), embedded}, value));
    }
}

} // namespace

Node read_plugin_parameters(const Value& settings, std::vector<std::string> other_keys, PluginUse& use,
                            const Reading& reading) {
    if (!use.plugin->warning.empty()) {
        reading.warn_once(use.plugin->warning);
    }
    const auto is_missing = [&](const Parameter& parameter) {
        return parameter.required && !given_value(settings, parameter);
    };
    Node resolved = Node::map();
    // A missing parameter may be a misspelt one, which the check of the keys names.
    if (use.plugin->facts.refinement != nullptr && std::ranges::none_of(use.plugin->facts.parameters, is_missing)) {
        read_values(settings, use, reading, resolved);
        try {
            use.plugin = std::make_shared<const Plugin>(refined(*use.plugin, use.parameters));
        } catch (const InputError& error) {
            settings.fail_at_key(error.what());
        }
    }
    if (settings.node().is_map()) {
        std::ranges::transform(use.plugin->facts.parameters, std::back_inserter(other_keys), &Parameter::name);
        std::ranges::copy(accept_removed_keys(settings, *use.plugin, reading), std::back_inserter(other_keys));
        settings.allow_keys(other_keys);
    }
    read_values(settings, use, reading, resolved);
    return resolved;
}

} // namespace meniscus
