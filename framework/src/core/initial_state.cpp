/// The velocity and the level sets with which a run starts.
#include "core/dispatch.hpp"
#include "initial/initial_shapes.hpp"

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

} // namespace

void set_initial_state(World& world) {
    const Pipeline& pipeline = world.pipeline;
    const LevelSets::Store::Options options = world.level_set_options();
    world.earlier = pipeline.earlier ? pipeline.earlier->load(world.grid, options.band) : nullptr;
    const EarlierState* const earlier = world.earlier.get();
    std::vector<InitialShape> shapes = world.shapes_of(pipeline.droplets);
    for (std::size_t droplet = 0; droplet < pipeline.earlier_droplets(); ++droplet) {
        shapes[droplet].level = [earlier, droplet](const Vector& x) { return earlier->level(droplet, x); };
        shapes[droplet].is_distance = true;
        shapes[droplet].earlier = earlier;
    }
    world.allocate(
        make_level_sets(world.grid, std::move(shapes), pipeline.problem.single_level_set, options, world.warnings));
    if (VectorField* velocity = world.data(fields::velocity)) {
        set_initial_velocity(world, earlier, *velocity);
    }
    if (earlier != nullptr) {
        announce_earlier_fields(world);
    }
}

} // namespace meniscus::detail
