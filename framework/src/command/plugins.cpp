#include "command/commands.hpp"
#include "command/pipeline_schema.hpp"
#include "command/plugin_facts.hpp"
#include "command/plugin_reference.hpp"
#include "graph/port_names.hpp"

#include <fmt/format.h>

namespace meniscus {
namespace {

using Plugins = std::vector<std::shared_ptr<const Plugin>>;

std::string list_by_role(const Plugins& plugins) {
    std::map<std::string, std::string> roles;
    for (const auto& plugin : plugins) {
        roles[plugin->facts.role] += fmt::format("  {:<22} {}\n", plugin->name, plugin->facts.summary);
    }
    std::string text;
    for (const auto& [role, lines] : roles) {
        text += fmt::format("{}\n{}", role, lines);
    }
    return text + "\n'meniscus plugins NAME' shows a plugin's ports and parameters.\n";
}

std::string describe_ports(const Description::Facts& facts) {
    std::string text;
    for (const Port& port : facts.ports) {
        text +=
            fmt::format("  {:<15} {} ({}{}{})\n", name_of(port.access), port.field, name_of(port.kind),
                        port.reach > 0 ? fmt::format(", reach {}", port.reach) : "", port.required ? "" : ", optional");
    }
    for (const std::string& service : facts.offers) {
        text += fmt::format("  {:<15} the {} service\n", "offers", service);
    }
    for (const std::string& service : facts.uses) {
        text += fmt::format("  {:<15} the {} service\n", "uses", service);
    }
    for (const std::string& service : facts.gathers) {
        text += fmt::format("  {:<15} the {} service\n", "gathers", service);
    }
    return text.empty() ? "  none\n" : text;
}

std::string describe_parameters(const Description::Facts& facts) {
    std::string text;
    for (const Parameter& parameter : facts.parameters) {
        const std::string range = range_of(parameter);
        text += fmt::format("  {} ({}{}{}; {}{})\n      {}\n", parameter.name, type_of(parameter),
                            range.empty() ? "" : ": ", range, parameter.required ? "required" : "default ",
                            default_of(parameter), parameter.meaning);
    }
    return text.empty() ? "  none\n" : text;
}

std::string describe(const Plugin& plugin) {
    return fmt::format("{} {}: {}\nRole: {}\nPath: {}\n\nPorts:\n{}\nParameters:\n{}", plugin.name,
                       plugin.facts.version, plugin.facts.summary, plugin.facts.role, plugin.path.string(),
                       describe_ports(plugin.facts), describe_parameters(plugin.facts));
}

int show_plugins(const Invocation& invocation) {
    const std::string& name = invocation.arguments.operand;
    const Plugins plugins = name.empty() ? invocation.catalog.all() : Plugins{invocation.catalog.get(name)};
    if (name.empty()) {
        for (const std::string& problem : invocation.catalog.problems()) {
            invocation.warn(problem);
        }
    }
    for (const auto& plugin : plugins) {
        if (!plugin->warning.empty()) {
            invocation.warn(plugin->warning);
        }
    }
    if (invocation.arguments.has("json")) {
        invocation.print(plugins_json(plugins));
    } else if (invocation.arguments.has("markdown")) {
        invocation.print(plugins_markdown(plugins));
    } else if (invocation.arguments.has("schema")) {
        invocation.print(pipeline_schema(plugins));
    } else {
        invocation.print(name.empty() ? list_by_role(plugins) : describe(*plugins.front()));
    }
    return exit_status::done;
}

} // namespace

Command plugins_command() {
    return {"plugins",
            "[NAME]",
            "List the plugins, or show the ports and parameters of one.",
            {{"json", "", "Print an array with an object for each plugin."},
             {"markdown", "", "Print the plugin reference of the manual."},
             {"schema", "", "Print a JSON Schema of the pipeline file, for editors."}},
            show_plugins};
}

} // namespace meniscus
