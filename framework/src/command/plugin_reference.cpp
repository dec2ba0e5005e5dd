#include "command/plugin_reference.hpp"

#include "command/plugin_facts.hpp"
#include "graph/port_names.hpp"

#include <fmt/format.h>

#include <map>

namespace meniscus {
namespace {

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
    for (const std::string& service : facts.gathers) {
        text += fmt::format("- gathers the service `{}`\n", service);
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

} // namespace meniscus
