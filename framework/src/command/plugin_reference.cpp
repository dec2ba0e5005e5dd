#include "command/plugin_reference.hpp"

#include "catalog/installation.hpp"
#include "command/plugin_facts.hpp"
#include "graph/port_names.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace meniscus {
namespace {

using Json = nlohmann::ordered_json;

/// Text that stays in its cell of a table.
std::string in_cell(std::string_view text) {
    std::string result;
    for (const char letter : text) {
        result += letter == '|' ? "\\|" : std::string(1, letter == '\n' ? ' ' : letter);
    }
    return result;
}

std::string markdown_ports(const Description::Facts& facts) {
    std::string text;
    for (const Port& port : facts.ports) {
        text += fmt::format("- {} `{}`{}{}{}\n", name_of(port.access), port.field,
                            port.reach > 0 ? fmt::format(", reach {}", port.reach) : "",
                            port.access == Access::update ? fmt::format(", precedence {}", port.precedence) : "",
                            port.required ? "" : ", if there is one");
    }
    for (const std::string& service : facts.offers) {
        text += fmt::format("- offers the service `{}`\n", service);
    }
    for (const std::string& service : facts.uses) {
        text += fmt::format("- uses the service `{}`\n", service);
    }
    return text.empty() ? "" : "\n" + text;
}

std::string markdown_parameters(const Description::Facts& facts) {
    std::string rows;
    for (const Parameter& parameter : facts.parameters) {
        const std::string range = range_of(parameter);
        rows +=
            fmt::format("| `{}` | {}{}{} | {} | {} |\n", parameter.name, type_of(parameter), range.empty() ? "" : ": ",
                        in_cell(range), parameter.required ? "required" : "`" + in_cell(default_of(parameter)) + "`",
                        in_cell(parameter.meaning));
    }
    return rows.empty() ? "" : "\n| Parameter | Values | Default | Meaning |\n|---|---|---|---|\n" + rows;
}

/// A string stands for an expression, wherever a number may.
Json schema_of(const Parameter& parameter) {
    Json schema = Json::object();
    const ParameterValue& value = parameter.value;
    if (!parameter.choices.empty()) {
        schema["enum"] = parameter.choices;
    } else if (std::holds_alternative<bool>(value)) {
        schema["enum"] = {true, false, "on", "off"};
    } else if (std::holds_alternative<std::string>(value)) {
        schema["type"] = "string";
    } else if (std::holds_alternative<Vector>(value) || std::holds_alternative<std::vector<Expression>>(value)) {
        schema["allOf"].push_back({{"$ref", "#/definitions/vector"}});
    } else {
        schema["type"] = Json::array({std::holds_alternative<int>(value) ? "integer" : "number", "string"});
    }
    if (std::isfinite(parameter.minimum)) {
        schema[parameter.minimum_excluded ? "exclusiveMinimum" : "minimum"] = parameter.minimum;
    }
    if (std::isfinite(parameter.maximum)) {
        schema["maximum"] = parameter.maximum;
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
    return {{"description", plugin.facts.summary}, {"properties", keys}, {"additionalProperties", false}};
}

} // namespace

std::string plugins_markdown(const std::vector<std::shared_ptr<const Plugin>>& plugins) {
    std::map<std::string, std::vector<const Plugin*>> roles;
    for (const auto& plugin : plugins) {
        roles[plugin->facts.role].push_back(plugin.get());
    }
    std::string index;
    std::string sections;
    for (const auto& [role, members] : roles) {
        std::string links;
        sections += fmt::format("\n## Role: {}\n", role);
        for (const Plugin* plugin : members) {
            links += fmt::format("{0}[`{1}`](#{1})", links.empty() ? "" : ", ", plugin->name);
            sections += fmt::format("\n### {}\n\n{}\n{}{}", plugin->name, plugin->facts.summary,
                                    markdown_ports(plugin->facts), markdown_parameters(plugin->facts));
        }
        index += fmt::format("| `{}` | {} |\n", role, links);
    }
    return "# Plugin reference\n\n"
           "`meniscus plugins --markdown` writes this page from the plugins' own descriptions.\n"
           "Every stage also takes `every` and `after`. [Writing plugins](writing-plugins.md#ports) explains ports.\n\n"
           "| Role | Plugins |\n|---|---|\n" +
           index + sections;
}

std::string pipeline_schema(const std::vector<std::shared_ptr<const Plugin>>& plugins) {
    const std::filesystem::path path = shipped_data() / "templates" / "pipeline.schema.json";
    std::ifstream file(path);
    if (!file) {
        throw RunError(fmt::format("cannot read '{}'", path.string()));
    }
    Json schema = Json::parse(file);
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
    return schema.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace meniscus
