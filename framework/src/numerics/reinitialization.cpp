#include <meniscus/numerics/reinitialization.hpp>

#include "level_sets/store.hpp"
#include "numerics/drift.hpp"

#include <numbers>

namespace meniscus::numerics {
namespace {

/// The cells of travel between tests. It is no round number, so that a steady step does not land on it.
constexpr double test_interval = 0.4871;

constexpr Reach whole_halo{3};

/// The part of the tolerance under which a change in the error is no strain at all.
constexpr double at_rest = 1e-3;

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

/// A droplet that several ranks hold counts once.
double count_on_all_ranks(const LevelSets::Store& store, const std::set<int>& droplets) {
    const auto leads = [&](int droplet) { return store.holders().at(droplet).led_by(store.grid().place()); };
    return store.grid().ranks().sum(static_cast<double>(std::ranges::count_if(droplets, leads)));
}

} // namespace

void Reinitialization::describe(Description& d) {
    d.role("reinitialization");
    d.choice("when", {"needed", "always"},
             "Whether a droplet is reinitialized only on need, or whenever the stage runs (see 'every').");
    d.parameter<double>("tolerance", 0.02, "The rise in the error of |grad phi| near the interface that makes a need.")
        .above(0);
    d.parameter<double>("distance", 1.9, "The number of cells that a droplet travels before it has a need.").above(0);
    d.parameter<int>(
         "patience", 40,
         "With surface tension, the least steps after which even a slight strain makes a need; 0 stands for never.")
        .at_least(0);
    // The port asks for no halo, since most steps do nothing. Those that need one fill it.
    d.updates(fields::level_set, precedence::reinitialization);
}

Reinitialization::Reinitialization(const Setup& setup)
    : always_(setup.parameter<std::string>("when") == "always"), tolerance_(setup.parameter<double>("tolerance")),
      distance_(setup.parameter<double>("distance")), patience_(setup.parameter<int>("patience")),
      pause_(2 * response_time(setup.problem())) {
    setup.keep("tested_at", tested_at_);
    setup.keep("slight_step", slight_step_);
    setup.keep("slight_age", slight_age_);
    setup.keep("slight_time", slight_time_);
    setup.keep("total", total_);
    setup.keep("steps", steps_);
    setup.keep("travels", travels_);
    setup.keep("errors", errors_);
    for (int axis = 0; axis < 3; ++axis) {
        setup.keep(std::string("center_") + "xyz"[axis], centers_[axis]);
    }
}

void Reinitialization::start(Step& step) {
    step.refresh(fields::level_set, whole_halo);
    remember(step, step.write(fields::level_set), 0);
    slight_step_ = static_cast<double>(step.number());
    slight_age_ = step.write(fields::level_set).store().age();
    slight_time_ = step.time();
}

void Reinitialization::advance(Step& step) {
    LevelSets& level_sets = step.write(fields::level_set);
    const auto number = static_cast<double>(step.number() + 1);
    const double travel = level_sets.store().travel() / step.grid().spacing();
    // The margin keeps round-off from deciding when the steps add up to the patience exactly.
    const double age = level_sets.store().age();
    const bool slight = patience_ > 0 && age + 1e-6 >= slight_age_ + patience_ && step.time() >= slight_time_ + pause_;
    if (!always_ && !slight && travel < tested_at_ + test_interval) {
        return;
    }

    step.refresh(fields::level_set, whole_halo);
    std::set<int> chosen;
    if (always_) {
        chosen.insert(level_sets.held().begin(), level_sets.held().end());
    } else {
        tested_at_ = travel;
        chosen = in_need(step, level_sets, slight);
        if (slight) {
            slight_step_ = number;
            slight_age_ = age;
            slight_time_ = step.time();
        }
    }
    const double count = count_on_all_ranks(level_sets.store(), chosen);
    if (count == 0) {
        return;
    }
    total_ += count;
    // The refit may take a droplet to other ranks, which learn from its step that it was chosen.
    for (const int droplet : chosen) {
        steps_[droplet] = number;
    }
    reinitialize(step.grid(), level_sets, chosen);
    if (!always_) {
        remember(step, level_sets, number);
    }
}

void Reinitialization::measure(Sample& sample) {
    sample.report_metric("reinitializations", total_ / std::max(sample.problem().level_sets, 1));
}

// The strain jumps across an interface, which puts a kink in phi. Its error in the curvature is in proportion to the
// motion that made it, so no fixed tolerance serves small motions: those are caught by their age.
std::set<int> Reinitialization::in_need(const Step& step, const LevelSets& level_sets, bool slight) {
    std::set<int> chosen;
    for (const auto& [droplet, drift] : drifts(step.grid(), level_sets)) {
        Vector shift = drift.center;
        for (int axis = 0; axis < 3; ++axis) {
            shift[axis] -= centers_[axis][droplet];
        }
        // The centre of many droplets in one level set says nothing of how far each has gone.
        const double moved = step.problem().single_level_set ? tested_at_ - travels_[droplet] : length(shift);
        const double change = drift.error - errors_[droplet];
        // A level set that starts as no distance function has a need at the first test.
        const double rise = steps_[droplet] > 0 ? change : drift.error;
        const bool overdue = slight && steps_[droplet] <= slight_step_;
        if (rise > tolerance_ || moved > distance_ || (overdue && std::abs(change) > at_rest * tolerance_)) {
            chosen.insert(droplet);
        }
    }
    return chosen;
}

// Corners and thin filaments keep an error that no reinitialization removes, so only a change from here counts.
void Reinitialization::remember(const Step& step, const LevelSets& level_sets, double number) {
    for (const auto& [droplet, drift] : drifts(step.grid(), level_sets)) {
        if (steps_[droplet] == number) {
            travels_[droplet] = tested_at_;
            errors_[droplet] = drift.error;
            for (int axis = 0; axis < 3; ++axis) {
                centers_[axis][droplet] = drift.center[axis];
            }
        }
    }
}

} // namespace meniscus::numerics
