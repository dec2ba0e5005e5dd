#include "graph/wiring.hpp"

#include "graph/port_names.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <functional>

namespace meniscus {
namespace {

bool produces(const Port& port) {
    return port.access == Access::write || port.access == Access::update || port.access == Access::add;
}

/// The core makes the level sets, and a sum of no terms is zero.
bool needs_producer(const Port& port) {
    return port.required && port.field != fields::level_set.name && port.kind != FieldKind::jumps &&
           port.kind != FieldKind::uniform;
}

/// The line of a message that says which plugins could fill a gap.
std::string candidates(const Catalog& catalog, const std::function<bool(const Plugin&)>& fits) {
    std::vector<std::string> list;
    for (const auto& plugin : catalog.all()) {
        if (fits(*plugin)) {
            list.push_back(fmt::format("{} ({})", plugin->name, plugin->facts.role));
        }
    }
    return list.empty() ? "no plugin on the search path does" : "plugins that do: " + joined(list);
}

void check_kinds(const std::vector<StageEntry>& stages, const std::vector<FieldUse>& uses) {
    const FieldUse& first = uses.front();
    for (const auto& [stage, port] : uses) {
        if (port->field == fields::level_set.name && port->kind != FieldKind::level_sets) {
            throw InputError(fmt::format("{}: it takes '{}', which holds the level sets, to be of the kind '{}'.",
                                         stages[stage].where, port->field, name_of(port->kind)));
        }
        if (port->kind != first.port->kind) {
            throw InputError(
                fmt::format("{}: the field '{}' is of the kind '{}' in stage '{}', but '{}' in stage '{}'.",
                            culprit(stages[first.stage], stages[stage]).where, port->field, name_of(port->kind),
                            stages[stage].id, name_of(first.port->kind), stages[first.stage].id));
        }
    }
}

void check_one_writer(const std::vector<StageEntry>& stages, const std::vector<FieldUse>& uses) {
    const StageEntry* writer = nullptr;
    for (const auto& [stage, port] : uses) {
        if (port->access != Access::write) {
            continue;
        }
        if (writer != nullptr && writer != &stages[stage]) {
            throw InputError(fmt::format("{}: the stages '{}' and '{}' both write '{}'. Turn one of them off.",
                                         culprit(*writer, stages[stage]).where, writer->id, stages[stage].id,
                                         port->field));
        }
        writer = &stages[stage];
    }
}

void check_produced(const std::vector<StageEntry>& stages, const std::vector<FieldUse>& uses, const Catalog& catalog,
                    const OwnStages& own) {
    if (std::ranges::any_of(uses, [](const FieldUse& use) { return produces(*use.port); })) {
        return;
    }
    const auto reader = std::ranges::find_if(uses, [](const FieldUse& use) { return needs_producer(*use.port); });
    if (reader == uses.end()) {
        return;
    }
    const std::string& field = reader->port->field;
    const auto makes_field = [&](const Plugin& plugin) {
        return std::ranges::any_of(plugin.facts.ports,
                                   [&](const Port& port) { return port.field == field && produces(port); });
    };
    const StageEntry& stage = stages[reader->stage];
    throw InputError(fmt::format("{}: stage '{}' reads '{}', but no stage makes it.\n  {}",
                                 where_lacking(stage, own, catalog, makes_field), stage.id, field,
                                 candidates(catalog, makes_field)));
}

std::size_t find_provider(const std::vector<StageEntry>& stages, std::size_t user, const std::string& service,
                          const Catalog& catalog, const OwnStages& own) {
    std::vector<std::size_t> providers;
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        if (stages[stage].plugin->offers(service)) {
            providers.push_back(stage);
        }
    }
    if (providers.empty()) {
        const auto offers = [&](const Plugin& other) { return other.offers(service); };
        throw InputError(fmt::format("{}: stage '{}' uses the service '{}', but no stage offers it.\n  {}",
                                     where_lacking(stages[user], own, catalog, offers), stages[user].id, service,
                                     candidates(catalog, offers)));
    }
    if (providers.size() > 1) {
        const StageEntry& second = stages[providers[1]];
        throw InputError(fmt::format("{}: the stages '{}' and '{}' both offer the service '{}'. Turn one of them off.",
                                     culprit(stages[providers[0]], second).where, stages[providers[0]].id, second.id,
                                     service));
    }
    return providers[0];
}

std::size_t find_gatherer(const std::vector<StageEntry>& stages, std::size_t contributor, const std::string& service,
                          const Catalog& catalog) {
    const auto gathers = [&](const Plugin& plugin) { return plugin.gathers(service); };
    const auto found = std::ranges::find_if(stages, [&](const StageEntry& stage) { return gathers(*stage.plugin); });
    if (found == stages.end()) {
        throw InputError(fmt::format("{}: stage '{}' acts through the service '{}', but no stage gathers it.\n  {}",
                                     stages[contributor].where, stages[contributor].id, service,
                                     candidates(catalog, gathers)));
    }
    return static_cast<std::size_t>(found - stages.begin());
}

} // namespace

std::string where_lacking(const StageEntry& stage, const OwnStages& own, const Catalog& catalog,
                          const std::function<bool(const Plugin&)>& fits) {
    for (const auto& plugin : catalog.all()) {
        if (const auto cause = own.find(plugin->facts.role);
            stage.is_inherited && cause != own.end() && fits(*plugin)) {
            return fmt::format("{}: for stages.{}", cause->second, stage.id);
        }
    }
    return stage.where;
}

Wiring wire_stages(const std::vector<StageEntry>& stages, const Catalog& catalog, Producers producers,
                   const OwnStages& own) {
    Wiring wiring;
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        const Description::Facts& facts = stages[stage].plugin->facts;
        for (const Port& port : facts.ports) {
            if (port.access != Access::keep) {
                wiring.fields[port.field].push_back({stage, &port});
            }
        }
        for (const std::string& service : facts.uses) {
            wiring.services.push_back({find_provider(stages, stage, service, catalog, own), stage, service});
        }
        for (const std::string& service : facts.contributes) {
            wiring.services.push_back({stage, find_gatherer(stages, stage, service, catalog), service});
        }
        // Such stages are constructed last, when their own users would have needed them.
        if (!facts.gathers.empty() && !facts.offers.empty()) {
            throw InputError(fmt::format("{}: a plugin that gathers a service can offer none.", stages[stage].where));
        }
    }
    for (const auto& [field, uses] : wiring.fields) {
        check_kinds(stages, uses);
        check_one_writer(stages, uses);
        if (producers == Producers::required) {
            check_produced(stages, uses, catalog, own);
        }
    }
    return wiring;
}

} // namespace meniscus
