/// Whether an explicit or an implicit viscosity would end the run sooner.
#include "run/advice.hpp"

#include "core/dispatch.hpp"

#include <fmt/format.h>

#include <cmath>

namespace meniscus {
namespace {

using detail::World;

/// The least and the most that a step with an implicit viscosity costs, in explicit ones. docs/performance.md has the
/// measurements. The range is too wide to promise a factor, so the advice must hold at its worse end.
constexpr double least_implicit_cost = 3;
constexpr double most_implicit_cost = 14;
/// The counts of steps are rough too, so a smaller gain goes unmentioned.
constexpr double least_gain = 2;
/// The steps in which the implicit method grows from the explicit step to its own.
constexpr double start_up_steps = 30;
constexpr double usual_cfl = 0.3;

/// Of the driving force, between the nearest pair of no-slip walls, or else at the end of the run.
double driven_speed(World& world, const Fluid& fluid) {
    const Problem& problem = world.pipeline.problem;
    const Vector* const driving = world.data(fields::driving_force);
    double force = driving == nullptr ? 0 : length(*driving);
    double mobility = problem.end_time / fluid.density;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        force += problem.periodic(axis) && !problem.buoyancy_only ? fluid.density * std::abs(problem.gravity[axis]) : 0;
        const auto& [low, high] = problem.sides[axis];
        if ((low.type == SideType::no_slip || high.type == SideType::no_slip) && fluid.viscosity > 0) {
            const double width = problem.cells[axis] * problem.spacing * (low.type == high.type ? 1 : 2);
            mobility = std::min(mobility, width * width / (8 * fluid.viscosity));
        }
    }
    return force * mobility;
}

/// Of the largest droplet under gravity: by Hadamard's formula, or else in a fall over its own size.
double buoyant_speed(World& world, const Fluids& fluids) {
    const LevelSets& level_sets = *world.data(fields::level_set);
    double size = 0;
    for (const int droplet : level_sets.held()) {
        for (int axis = 0; axis < world.grid.dimension(); ++axis) {
            size = std::max(size, level_sets.bounds(droplet).extent(axis) * world.grid.spacing());
        }
    }
    size = world.grid.ranks().max(size);
    const double weight =
        std::abs(fluids.droplet.density - fluids.ambient.density) * length(world.pipeline.problem.gravity) * size;
    const double falling = std::sqrt(weight / std::max(fluids.ambient.density, fluids.droplet.density));
    return fluids.ambient.viscosity > 0 ? std::min(falling, weight * size / (12 * fluids.ambient.viscosity)) : falling;
}

} // namespace

std::optional<std::string> advice_on_method(Simulation& simulation) {
    World& world = simulation.world();
    const Problem& problem = world.pipeline.problem;
    if (!problem.fluids || world.pipeline.fixed_dt) {
        return {};
    }
    const TimeStep limits = detail::gather_limits(world);
    // A flow that starts from rest has no CFL limit yet.
    const double speed = std::max(driven_speed(world, problem.fluids->ambient), buoyant_speed(world, *problem.fluids));
    const auto steps = [&](double dt) {
        return (problem.end_time - simulation.time()) * std::max(1 / dt, speed / (usual_cfl * problem.spacing));
    };
    const double now = steps(limits.least().dt);
    const double otherwise = steps(limits.least_otherwise());
    const bool implicit = world.graph.viscosity_solver.has_value();
    const double gain = implicit ? least_implicit_cost * now / std::max(otherwise, 1.0)
                                 : now / (most_implicit_cost * (otherwise + start_up_steps));
    if (!(gain >= least_gain)) {
        return {};
    }
    const auto [kind, from, to] =
        implicit ? std::array{"explicit", "viscous", "default"} : std::array{"implicit", "default", "viscous"};
    return fmt::format(
        "An {0} viscosity is likely to end this run sooner. As the flow starts, it needs some {1:.0f} steps in "
        "place of {2:.0f}, and an implicit step costs {3} to {4} explicit ones.\nChange 'extends: "
        "methods/{5}' to 'extends: methods/{6}', or 'extends: CASE' to 'extends: [CASE, methods/{6}]'.",
        kind, implicit ? otherwise : otherwise + start_up_steps, now, least_implicit_cost, most_implicit_cost, from,
        to);
}

} // namespace meniscus
