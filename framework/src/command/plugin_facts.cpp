#include "command/plugin_facts.hpp"

#include "graph/port_names.hpp"
#include "text/text.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace meniscus {
namespace {

using Json = nlohmann::ordered_json;

struct ToJson {
    Json operator()(const Expression& expression) const {
        return expression.is_absent() ? Json() : Json(expression.text());
    }
    Json operator()(const std::vector<Expression>& expressions) const {
        Json texts = Json::array();
        std::ranges::transform(expressions, std::back_inserter(texts), &Expression::text);
        return texts;
    }
    Json operator()(const InputFile& /*file*/) const { return nullptr; }
    Json operator()(const auto& value) const { return value; }
};

std::string dump(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string identifier_of(std::string_view words) {
    std::string identifier(words);
    std::ranges::replace(identifier, ' ', '_');
    return identifier;
}

Json json_of(const Parameter& parameter) {
    Json json{{"name", parameter.name},
              {"type", identifier_of(type_of(parameter))},
              {"meaning", parameter.meaning},
              {"required", parameter.required}};
    if (!parameter.required) {
        json["default"] = std::visit(ToJson{}, parameter.value);
    }
    if (!parameter.choices.empty()) {
        json["choices"] = parameter.choices;
    }
    if (std::isfinite(parameter.minimum)) {
        json[parameter.minimum_excluded ? "above" : "minimum"] = parameter.minimum;
    }
    if (std::isfinite(parameter.maximum)) {
        json["maximum"] = parameter.maximum;
    }
    return json;
}

Json json_of(const Port& port) {
    return {{"field", port.field},
            {"kind", identifier_of(name_of(port.kind))},
            {"access", identifier_of(name_of(port.access))},
            {"reach", port.reach},
            {"required", port.required}};
}

Json array_of(const auto& items) {
    Json array = Json::array();
    for (const auto& item : items) {
        array.push_back(json_of(item));
    }
    return array;
}

} // namespace

std::string_view type_of(const Parameter& parameter) {
    constexpr std::array<std::string_view, std::variant_size_v<ParameterValue>> names{
        "boolean",         "integer", "number",        "text",           "vector", "expression", "list of expressions",
        "list of numbers", "file",    "list of texts", "list of vectors"};
    return names.at(parameter.value.index());
}

std::string default_of(const Parameter& parameter) {
    if (parameter.required) {
        return {};
    }
    if (const auto* number = std::get_if<double>(&parameter.value)) {
        return fmt::format("{}", *number);
    }
    const Json value = std::visit(ToJson{}, parameter.value);
    return value.is_string() && !value.get<std::string>().empty() ? value.get<std::string>() : dump(value, -1);
}

std::string range_of(const Parameter& parameter) {
    std::string text = joined(parameter.choices, " | ");
    if (std::isfinite(parameter.minimum)) {
        text += fmt::format("{} {}", parameter.minimum_excluded ? "above" : "at least", parameter.minimum);
    }
    if (std::isfinite(parameter.maximum)) {
        text += fmt::format("{}at most {}", text.empty() ? "" : ", ", parameter.maximum);
    }
    return text;
}

std::string plugins_json(const std::vector<std::shared_ptr<const Plugin>>& plugins) {
    Json array = Json::array();
    for (const auto& plugin : plugins) {
        const Description::Facts& facts = plugin->facts;
        array.push_back({{"name", plugin->name},
                         {"role", facts.role},
                         {"version", facts.version},
                         {"summary", facts.summary},
                         {"path", plugin->path.string()},
                         {"parameters", array_of(facts.parameters)},
                         {"ports", array_of(facts.ports)},
                         {"offers", facts.offers},
                         {"uses", facts.uses}});
    }
    return dump(array, 2) + '\n';
}

} // namespace meniscus
