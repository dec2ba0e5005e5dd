/// The velocity and the level sets with which a run starts.
#include "core/dispatch.hpp"
#include "input/text.hpp"
#include "level_sets/initial_shapes.hpp"

#include <fmt/format.h>

#include <cmath>

namespace meniscus::detail {
namespace {

void set_initial_velocity(World& world, const EarlierState* earlier, VectorField& velocity) {
    const Grid& grid = world.grid;
    bool is_finite = true;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const Expression& formula = world.pipeline.initial_velocity[axis];
        const std::optional<double> constant =
            formula.depends_on_position() || earlier != nullptr ? std::nullopt : std::optional(formula({}));
        const auto value_at = [&](const Vector& x) {
            return earlier != nullptr ? earlier->velocity(axis, x) : formula(x);
        };
        for_each_in(grid.local(), [&](const Cell& cell) {
            const double value = constant ? *constant : value_at(grid.face(cell, axis));
            velocity[axis].at(cell) = value;
            is_finite = is_finite && std::isfinite(value);
        });
    }
    if (grid.ranks().any(!is_finite)) {
        throw InputError("initial.velocity: the formula is not a finite number in part of the box.");
    }
}

void warn_of_fields_left_behind(World& world, const EarlierState& earlier) {
    std::vector<std::string> names;
    for (const FieldSlot& field : world.fields) {
        if (field.saved && field.made && earlier.had_field(field.name)) {
            names.push_back(in_quotes(field.name));
        }
    }
    if (!names.empty()) {
        world.warn(fmt::format("initial.from gives the velocity and the droplets alone, so {} start{} afresh.",
                               joined(names), names.size() == 1 ? "s" : ""));
    }
}

} // namespace

void set_initial_state(World& world) {
    const Pipeline& pipeline = world.pipeline;
    const LevelSets::Store::Options options = world.level_set_options();
    const std::unique_ptr<EarlierState> earlier =
        pipeline.earlier ? pipeline.earlier->load(world.grid, options.band) : nullptr;
    std::vector<InitialShape> shapes = world.shapes_of(pipeline.droplets);
    for (std::size_t droplet = 0; droplet < pipeline.earlier_droplets(); ++droplet) {
        shapes[droplet].level = [&earlier, droplet](const Vector& x) { return earlier->level(droplet, x); };
        shapes[droplet].is_distance = true;
        shapes[droplet].earlier = earlier.get();
    }
    world.allocate(
        make_level_sets(world.grid, std::move(shapes), pipeline.problem.single_level_set, options, world.warnings));
    if (VectorField* velocity = world.data(fields::velocity)) {
        set_initial_velocity(world, earlier.get(), *velocity);
    }
    if (earlier) {
        warn_of_fields_left_behind(world, *earlier);
    }
}

} // namespace meniscus::detail
