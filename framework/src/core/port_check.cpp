#include "core/port_check.hpp"

#include <bit>
#include <cmath>

namespace meniscus::detail {
namespace {

/// A quiet NaN with a payload, which arithmetic hands on.
constexpr std::uint64_t poison_bits = 0x7ff8'0000'0bad'ce11;
constexpr double poison = std::bit_cast<double>(poison_bits);

template <class Body>
void for_each_outside(const Box& all, const Box& allowed, Body body) {
    for_each_in(all, [&](const Cell& cell) {
        if (!allowed.contains(cell)) {
            body(cell);
        }
    });
}

void poison_outside(ScalarField& field, const Box& allowed) {
    for_each_outside(field.layout().with_halo(), allowed, [&](const Cell& cell) { field.at(cell) = poison; });
}

/// `values_on(patch)` is phi or a band field.
template <class ValuesOn>
void poison_patches(LevelSets::Store& store, int reach, ValuesOn values_on) {
    const Grid& grid = store.grid();
    for (Patch& patch : store.patches()) {
        ScalarField& values = values_on(patch);
        const Box allowed = patch.box().grown(reach, grid.dimension());
        // An exchange mends only the cells that other patches cover, so the rest must stay as they are.
        const Box window = store.windows().at(patch.droplet).box;
        for_each_outside(patch.layout().with_halo(), allowed, [&](const Cell& cell) {
            if (window.contains(patch.unwrapped(cell))) {
                values.at(cell) = poison;
            }
        });
    }
}

void poison_field(const Grid& grid, FieldData& data, int reach) {
    const Box allowed = grid.local().grown(reach, grid.dimension());
    if (auto* scalar = std::get_if<ScalarField>(&data)) {
        poison_outside(*scalar, allowed);
    } else if (auto* vector = std::get_if<VectorField>(&data)) {
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            // The faces on the low boundaries are stored in the halo, but are no copies.
            Box faces = allowed;
            if (!grid.periodic(axis) && faces.low[axis] == 0) {
                faces.low[axis] = -1;
            }
            poison_outside((*vector)[axis], faces);
        }
    } else if (auto* material = std::get_if<MaterialField>(&data)) {
        // The edges on the low walls are stored in the halo, but are no copies.
        for (int part = 0; part < (material->has_edges() ? 1 : material->parts()); ++part) {
            for_each_outside(grid.layout().with_halo(), allowed,
                             [&](const Cell& cell) { *material->open(cell, 1, part) = poison; });
        }
    } else if (auto* level_sets = std::get_if<LevelSets>(&data)) {
        poison_patches(level_sets->store(), reach, [](Patch& patch) -> ScalarField& { return patch.phi; });
    } else if (auto* carried = std::get_if<BandField>(&data)) {
        poison_patches(carried->store(), reach, [&](const Patch& patch) -> ScalarField& { return (*carried)[patch]; });
    }
}

} // namespace

void poison_beyond_reach(World& world, const StageSlot& slot) {
    std::map<FieldSlot*, int> reaches;
    for (const Binding& binding : slot.ports) {
        if (binding.port->access != Access::keep && !binding.field->is_void()) {
            reaches[binding.field] = std::max(reaches[binding.field], binding.reach);
        }
    }
    for (const auto& [field, reach] : reaches) {
        field->forget_notes();
        poison_field(world.grid, field->data.value(), reach);
        field->fresh = std::min(field->fresh, reach);
    }
}

void check_measured(std::string_view name, std::span<const double> values) {
    for (const double value : values) {
        if (std::bit_cast<std::uint64_t>(std::abs(value)) == poison_bits) {
            throw RunError("it reads further than it declares for '" + std::string(name) + "', the port check finds");
        }
    }
}

} // namespace meniscus::detail
