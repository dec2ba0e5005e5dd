/// When the triggers of a reinitialization are tested.
#include <meniscus/numerics/reinitialization.hpp>

#include <numbers>

namespace meniscus::numerics {
namespace {

/// The cells of travel between tests: about a half, but no round number, so that a steady step does not land on it.
constexpr double test_interval = 0.4871;

/// The time in which surface tension answers an error that is one cell wide, against inertia and viscosity. A slight
/// strain does no harm sooner, and thousands of reinitializations for one cell of travel would pin thin filaments.
double response_time(const Problem& problem) {
    if (!problem.fluids || problem.fluids->surface_tension == 0) {
        return std::numeric_limits<double>::infinity();
    }
    const auto& [ambient, droplet, sigma] = *problem.fluids;
    const double h = problem.spacing;
    return std::sqrt((ambient.density + droplet.density) * h * h * h / (4 * std::numbers::pi * sigma)) +
           std::max(ambient.viscosity, droplet.viscosity) * h / sigma;
}

} // namespace

Reinitialization::Schedule::Schedule(const Setup& setup)
    : patience(setup.parameter<int>("patience")), pause(2 * response_time(setup.problem())) {
    setup.keep("tested_at", travel);
    setup.keep("slight_step", slight_step);
    setup.keep("slight_age", slight_age);
    setup.keep("slight_time", slight_time);
}

auto Reinitialization::Schedule::due(const Step& step, const LevelSets& level_sets) const -> Test {
    // The margin keeps round-off from deciding when the steps add up to the patience exactly.
    if (patience > 0 && level_sets.age() + 1e-6 >= slight_age + patience && step.time() >= slight_time + pause) {
        return Test::slight;
    }
    return level_sets.travel() / step.grid().spacing() < travel + test_interval ? Test::none : Test::strong;
}

void Reinitialization::Schedule::restart(const Step& step, const LevelSets& level_sets, double number) {
    slight_step = number;
    slight_age = level_sets.age();
    slight_time = step.time();
}

} // namespace meniscus::numerics
