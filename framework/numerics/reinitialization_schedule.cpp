/// When the triggers of a reinitialization are tested.
#include <meniscus/numerics/capillary_limit.hpp>
#include <meniscus/numerics/reinitialization.hpp>

namespace meniscus::numerics {
namespace {

/// The cells of travel between tests. The margin keeps a steady step from landing on the half.
constexpr double tie_margin = 0.0129;
constexpr double test_interval = 0.5 - tie_margin;

/// The time in which surface tension answers an error that is one cell wide, against inertia and viscosity. A slight
/// strain does no harm sooner, and thousands of reinitializations for one cell of travel would pin thin filaments.
///
/// The stress on a viscous droplet is that of the ambient fluid, and an error counts against that. Creeping flow takes
/// few enough steps to follow it: a pause of 6 mu h / sigma then costs under 1% of a small deformation.
double response_time(const Step& step, bool is_creeping) {
    const double sigma = PresentTension::of(step).greatest;
    if (sigma == 0) {
        return std::numeric_limits<double>::infinity();
    }
    const double mu =
        is_creeping ? 3 * step.problem().fluids.value().ambient.viscosity : step.materials().greatest_viscosity;
    return CapillaryWave(step, sigma).inertial + mu * step.grid().spacing() / sigma;
}

} // namespace

Reinitialization::Schedule::Schedule(const Setup& setup)
    : patience(setup.parameter<int>("patience")), is_creeping(setup.parameter<std::string>("pace") == "creeping") {
    setup.keep("tested_at", travel);
    setup.keep("slight_step", slight_step);
    setup.keep("slight_age", slight_age);
    setup.keep("slight_time", slight_time);
}

auto Reinitialization::Schedule::due(const Step& step, const LevelSets& level_sets) const -> Test {
    // The margin keeps round-off from deciding when the steps add up to the patience exactly.
    if (patience > 0 && level_sets.age() + 1e-6 >= slight_age + patience &&
        step.time() >= slight_time + 2 * response_time(step, is_creeping)) {
        return Test::slight;
    }
    return level_sets.travel() / step.grid().spacing() < travel + test_interval ? Test::none : Test::strong;
}

void Reinitialization::Schedule::restart(const Step& step, const LevelSets& level_sets, double number) {
    slight_step = number;
    // A long step overshoots the patience. The next wait is that much shorter, so that the tests keep their pace.
    const double overshoot = level_sets.age() - slight_age - patience;
    slight_age = level_sets.age() - (is_creeping && overshoot > 0 && overshoot < patience ? overshoot : 0);
    slight_time = step.time();
}

} // namespace meniscus::numerics
