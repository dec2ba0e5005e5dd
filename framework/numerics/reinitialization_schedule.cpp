/// When the triggers of a reinitialization are tested.
#include <meniscus/numerics/present_tension.hpp>
#include <meniscus/numerics/reinitialization.hpp>

#include <numbers>

namespace meniscus::numerics {
namespace {

/// The cells of travel between tests: about a half, but no round number, so that a steady step does not land on it.
constexpr double test_interval = 0.4871;

/// The time in which surface tension answers an error that is one cell wide, against inertia and viscosity. A slight
/// strain does no harm sooner, and thousands of reinitializations for one cell of travel would pin thin filaments.
///
/// The stress on a thick droplet is that of the ambient fluid, and an error counts against that. An implicit viscosity
/// takes few enough steps to follow it: a pause of 6 mu h / sigma then costs under 1% of a small deformation.
double response_time(const Step& step) {
    const auto [ambient, droplet, sigma] = tensest_fluids(step);
    if (sigma == 0) {
        return std::numeric_limits<double>::infinity();
    }
    const double h = step.grid().spacing();
    const double mu =
        step.implicit_viscosity() ? 3 * ambient.viscosity : std::max(ambient.viscosity, droplet.viscosity);
    return std::sqrt((ambient.density + droplet.density) * h * h * h / (4 * std::numbers::pi * sigma)) + mu * h / sigma;
}

} // namespace

Reinitialization::Schedule::Schedule(const Setup& setup) : patience(setup.parameter<int>("patience")) {
    setup.keep("tested_at", travel);
    setup.keep("slight_step", slight_step);
    setup.keep("slight_age", slight_age);
    setup.keep("slight_time", slight_time);
}

auto Reinitialization::Schedule::due(const Step& step, const LevelSets& level_sets) const -> Test {
    // The margin keeps round-off from deciding when the steps add up to the patience exactly.
    if (patience > 0 && level_sets.age() + 1e-6 >= slight_age + patience &&
        step.time() >= slight_time + 2 * response_time(step)) {
        return Test::slight;
    }
    return level_sets.travel() / step.grid().spacing() < travel + test_interval ? Test::none : Test::strong;
}

void Reinitialization::Schedule::restart(const Step& step, const LevelSets& level_sets, double number) {
    slight_step = number;
    // A long step overshoots the patience. The next wait is that much shorter, so that the tests keep their pace.
    const double overshoot = level_sets.age() - slight_age - patience;
    slight_age =
        level_sets.age() - (step.implicit_viscosity() && overshoot > 0 && overshoot < patience ? overshoot : 0);
    slight_time = step.time();
}

} // namespace meniscus::numerics
