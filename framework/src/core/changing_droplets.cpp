/// The core's part in a run whose droplets come and go.
#include "core/dispatch.hpp"

#include <fmt/format.h>

namespace meniscus::detail {

bool has_level_set_port(const StageSlot& slot) {
    return std::ranges::any_of(slot.ports, [](const Binding& b) { return b.field->kind == FieldKind::level_sets; });
}

const StageSlot* droplet_changer(const World& world) {
    const auto found = std::ranges::find_if(
        world.stages, [](const StageSlot& slot) { return slot.entry->plugin->facts.changes_droplets; });
    return found == world.stages.end() ? nullptr : &*found;
}

void check_stages_follow_droplets(World& world) {
    const StageSlot* const changer = droplet_changer(world);
    if (changer == nullptr) {
        return;
    }
    if (world.pipeline.problem.single_level_set) {
        throw InputError(fmt::format("{}: the stage needs a level set for each droplet. Remove it, or remove "
                                     "'level_sets: single', in which droplets part and merge as the grid has it.",
                                     changer->entry->where));
    }
    for (const StageSlot& slot : world.stages) {
        const std::string cause = fmt::format("{}: '{}' makes droplets come and go, and the plugin '{}'",
                                              slot.entry->where, changer->entry->id, slot.entry->plugin->name);
        const bool unaware = has_level_set_port(slot) && !slot.entry->plugin->facts.follows_droplets;
        for (const auto& [name, member] : slot.kept) {
            if (std::holds_alternative<ByDroplet<double>*>(member) && !slot.inheritances.contains(name)) {
                throw InputError(fmt::format("{} does not say what becomes of its '{}' when they split or merge. "
                                             "Give Setup::keep an Inheritance, or remove one of the stages.",
                                             cause, name));
            }
            if (unaware && std::holds_alternative<std::vector<double>*>(member)) {
                throw InputError(fmt::format("{} keeps the list '{}', which may be one of the first droplets. Have "
                                             "it say 'follows_droplets', or remove one of the stages.",
                                             cause, name));
            }
        }
        if (unaware) {
            world.warn(cause + " does not say 'follows_droplets'. It keeps nothing for them, so it runs; it is wrong "
                               "if it counts on their first number.");
        }
    }
}

} // namespace meniscus::detail
