/// Which of the stages' fields come over with `initial.from`.
#include "core/dispatch.hpp"
#include "mesh/halo.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/earlier_fields.hpp>

#include <fmt/format.h>

#include <numeric>

namespace meniscus {
namespace detail {
namespace {

/// Whether a port's field has values that last from step to step, other than those of the flow solver. The pressure
/// and the tension follow from the rest, and a multistep scheme starts as in any run.
bool holds_state(const StageSlot& slot, const Binding& binding) {
    const Port& port = *binding.port;
    const std::string& role = slot.entry->plugin->facts.role;
    const bool is_history = port.access == Access::keep && (role == "momentum" || role == "projection");
    const bool is_flow = port.field == fields::velocity.name || port.field == fields::pressure.name ||
                         port.field == fields::tension_excess.name;
    const bool has_cells =
        port.kind == FieldKind::scalar || port.kind == FieldKind::vector || port.kind == FieldKind::band;
    return binding.changes() && binding.field->first_adder == nullptr && !is_history &&
           (port.access == Access::keep || (has_cells && !is_flow));
}

/// Why a field that the other run had cannot come over; empty if it can.
std::string obstacle(const StageSlot& slot, const FieldSlot& field, FieldKind earlier_kind) {
    const Description::Facts& facts = slot.entry->plugin->facts;
    if (earlier_kind != field.kind) {
        return "it was of another kind in that run";
    }
    if (field.kind != FieldKind::scalar && field.kind != FieldKind::vector && field.kind != FieldKind::band) {
        return "only scalar, vector and band fields can be interpolated";
    }
    // A mean would lack its duration, and a reference should be this run's own.
    if (facts.role == "measurement" && (!slot.kept.empty() || !facts.in_steps)) {
        return "the stage measures this run alone";
    }
    return "";
}

bool is_wanted_afresh(const World& world, const FieldSlot& field) {
    return std::ranges::count(world.pipeline.afresh, field.name, &Pipeline::FieldName::name) > 0;
}

bool comes_over(const World& world, const StageSlot& slot, const Binding& binding) {
    const std::optional<FieldKind> kind = world.earlier ? world.earlier->kind_of(binding.field->name) : std::nullopt;
    return kind && holds_state(slot, binding) && !is_wanted_afresh(world, *binding.field) &&
           obstacle(slot, *binding.field, *kind).empty();
}

void bring_over(World& world, const Binding& binding) {
    FieldSlot& field = *binding.field;
    const int halo = world.grid.layout().halo();
    field.forget_notes();
    if (auto* scalar = std::get_if<ScalarField>(&field.data.value())) {
        world.earlier->fill(field.name, *scalar);
        world.grid.exchange(*scalar, halo);
    } else if (auto* vector = std::get_if<VectorField>(&field.data.value())) {
        world.earlier->fill(field.name, *vector, field.centered);
        fill_symmetric_halo(world.grid, *vector, halo);
    } else {
        world.refresh(*world.find(fields::level_set.name), 1);
        world.earlier->fill(field.name, std::get<BandField>(field.data.value()),
                            world.pipeline.problem.single_level_set);
    }
    field.fresh = 0;
}

/// A formula is the usual way to give a field's first values, so one that has changed was likely meant to take effect.
void warn_of_changed_formulas(World& world, const StageEntry& entry, const FieldSlot& field) {
    for (const auto& [name, value] : entry.parameters) {
        const auto* const formula = std::get_if<Expression>(&value);
        const std::optional<std::string> before = world.earlier->parameter(entry.id, name);
        if (formula != nullptr && before && *before != formula->text()) {
            world.warn(fmt::format("{0}: '{1}' has changed since the run of 'initial.from', but the field '{2}' starts "
                                   "with that run's values. For those of the stage, add 'afresh: [{2}]' to 'initial'.",
                                   entry.where, name, field.name));
        }
    }
}

void check_names_afresh(const World& world) {
    std::vector<std::string> names;
    for (const StageSlot& slot : world.stages) {
        for (const Binding& binding : slot.ports) {
            if (holds_state(slot, binding) && std::ranges::count(names, binding.field->name) == 0) {
                names.push_back(binding.field->name);
            }
        }
    }
    for (const auto& [name, where] : world.pipeline.afresh) {
        if (std::ranges::count(names, name) == 0) {
            throw InputError(fmt::format("{}: no stage carries a field named {}.{}\n  fields: {}", where,
                                         in_quotes(name), did_you_mean(name, names),
                                         names.empty() ? "none" : joined(names)));
        }
    }
}

} // namespace

void announce_earlier_fields(World& world) {
    check_names_afresh(world);
    std::vector<std::string> brought;
    for (const StageSlot& slot : world.stages) {
        std::map<std::string, std::vector<std::string>> left;
        for (const Binding& binding : slot.ports) {
            const FieldSlot& field = *binding.field;
            const std::optional<FieldKind> kind = world.earlier->kind_of(field.name);
            if (comes_over(world, slot, binding)) {
                warn_of_changed_formulas(world, *slot.entry, field);
                if (std::ranges::count(brought, in_quotes(field.name)) == 0) {
                    brought.push_back(in_quotes(field.name));
                }
            } else if (kind && holds_state(slot, binding) && !is_wanted_afresh(world, field)) {
                left[obstacle(slot, field, *kind)].push_back(in_quotes(field.name));
            }
        }
        for (const auto& [reason, names] : left) {
            world.warn(fmt::format("{}: 'initial.from' does not bring {}, since {}.", slot.entry->where, joined(names),
                                   reason));
        }
    }
    if (!brought.empty()) {
        world.notes.push_back(fmt::format("initial.from also brings {}.", joined(brought)));
    }
}

void bring_earlier_fields(World& world, const StageSlot& slot) {
    for (const Binding& binding : slot.ports) {
        if (comes_over(world, slot, binding) && binding.field->taker != &slot) {
            bring_over(world, binding);
        }
    }
}

} // namespace detail

bool EarlierFields::take_field(std::string_view name) const {
    for (const detail::Binding& binding : slot().ports) {
        if (binding.port->field == name && detail::comes_over(*slot().world, slot(), binding)) {
            detail::bring_over(*slot().world, binding);
            binding.field->taker = &slot();
            return true;
        }
    }
    return false;
}

void EarlierFields::take_amounts(std::string_view name, ByDroplet<double>& amounts) const {
    detail::World& world = *slot().world;
    if (!world.earlier) {
        return;
    }
    std::vector<double> earlier = world.earlier->by_droplet(detail::kept_path(slot(), name));
    if (world.pipeline.problem.single_level_set && !earlier.empty()) {
        // The one level set has all those droplets, and perhaps new ones, whose share is not known here.
        const bool has_new = world.pipeline.droplets.size() > earlier.size();
        earlier.assign(has_new ? 0 : 1, std::accumulate(earlier.begin(), earlier.end(), 0.0));
    }
    for (const int droplet : world.data(fields::level_set)->held()) {
        if (droplet < std::ssize(earlier)) {
            amounts[droplet] = earlier[droplet];
        }
    }
}

} // namespace meniscus
