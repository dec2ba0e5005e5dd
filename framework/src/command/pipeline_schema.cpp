#include "command/pipeline_schema.hpp"

#include "catalog/installation.hpp"
#include "command/plugin_facts.hpp"

#include <storage/files.hpp>

#include <nlohmann/json.hpp>

#include <cmath>

namespace meniscus {
namespace {

using Json = nlohmann::ordered_json;

/// A string stands for an expression, wherever a number may.
Json schema_of(const Parameter& parameter) {
    Json schema = Json::object();
    const ParameterValue& value = parameter.value;
    const bool is_list = std::holds_alternative<std::vector<double>>(value);
    if (std::holds_alternative<std::vector<std::string>>(value)) {
        const Json item = parameter.choices.empty() ? Json{{"type", "string"}} : Json{{"enum", parameter.choices}};
        schema["anyOf"] = {item, {{"type", "array"}, {"items", item}}};
    } else if (std::holds_alternative<std::vector<Vector>>(value)) {
        schema["type"] = "array";
        schema["items"]["$ref"] = "#/definitions/vector";
    } else if (!parameter.choices.empty()) {
        schema["enum"] = parameter.choices;
    } else if (std::holds_alternative<bool>(value)) {
        schema["enum"] = {true, false, "on", "off"};
    } else if (std::holds_alternative<std::string>(value)) {
        schema["type"] = "string";
    } else if (std::holds_alternative<Vector>(value) || std::holds_alternative<std::vector<Expression>>(value)) {
        schema["allOf"].push_back({{"$ref", "#/definitions/vector"}});
    } else if (is_list) {
        schema["type"] = "array";
        schema["items"]["type"] = Json::array({"number", "string"});
    } else if (std::holds_alternative<InputFile>(value)) {
        schema["type"] = Json::array({"string", "object"});
        schema["properties"]["name"]["type"] = "string";
        schema["properties"][parameter.is_text ? "text" : "data"]["type"] = "string";
        schema["additionalProperties"] = false;
    } else {
        schema["type"] = Json::array({std::holds_alternative<int>(value) ? "integer" : "number", "string"});
    }
    Json& number = is_list ? schema["items"] : schema;
    if (std::isfinite(parameter.minimum)) {
        number[parameter.minimum_excluded ? "exclusiveMinimum" : "minimum"] = parameter.minimum;
    }
    if (std::isfinite(parameter.maximum)) {
        number["maximum"] = parameter.maximum;
    }
    schema["description"] =
        parameter.meaning + (parameter.required ? " Required." : " Default: " + default_of(parameter));
    return schema;
}

/// A map that takes the plugin's parameters, and beside them only the keys given.
Json schema_of(const Plugin& plugin, std::initializer_list<const char*> other_keys) {
    Json keys = Json::object();
    for (const char* key : other_keys) {
        keys[key] = true;
    }
    for (const Parameter& parameter : plugin.facts.parameters) {
        keys[parameter.name] = schema_of(parameter);
    }
    // A file that refines the description may declare more.
    const bool is_open =
        plugin.facts.refinement != nullptr && std::ranges::any_of(plugin.facts.parameters, &Parameter::is_text);
    return {{"description", plugin.facts.summary}, {"properties", keys}, {"additionalProperties", is_open}};
}

} // namespace

std::string pipeline_schema(const std::vector<std::shared_ptr<const Plugin>>& plugins) {
    const std::filesystem::path path = shipped_data() / "templates" / "pipeline.schema.json";
    Json schema = Json::parse(storage::File(path, storage::File::Mode::read).read_all());
    Json& definitions = schema["definitions"];
    for (const auto& plugin : plugins) {
        if (plugin->offers(services::shape.name)) {
            definitions["droplet"]["properties"][plugin->name] = schema_of(*plugin, {});
        }
        definitions["plugin"]["anyOf"].push_back({{"const", plugin->name}, {"description", plugin->facts.summary}});
        Json rule;
        rule["if"]["required"].push_back("plugin");
        rule["if"]["properties"]["plugin"]["const"] = plugin->name;
        rule["then"] = schema_of(*plugin, {"plugin", "every", "after"});
        definitions["stage"]["anyOf"].back()["allOf"].push_back(rule);
    }
    Json& channel = definitions["channel"] = Json::object();
    channel = definitions["droplet"];
    for (const char* key : {"redistance", "lattice", "random", "file", "table", "columns", "skip", "frame",
                            "decimal_mark", "flip_y", "scale", "offset", "radius", "z"}) {
        channel["properties"].erase(key);
    }
    definitions["solid"]["properties"].update(channel["properties"]);
    return schema.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace meniscus
