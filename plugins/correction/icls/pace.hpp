/// How soon the next correction is needed where droplets come and go.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::icls {

/// The threads and satellites of a break-up gain or lose volume far faster than round droplets, and what
/// they have when they part is theirs for good. So the stage also runs whenever the drift that it last saw would have
/// added up to its bound.
class Pace {
public:
    void keep(const Setup& setup) {
        setup.keep("drift", drift_);
        setup.keep("corrected_step", step_);
    }

    [[nodiscard]] bool is_due(const Step& step) const { return drift_ * (steps_since(step) + 1) > 1; }

    /// New shapes may drift at any rate.
    void make_due() { drift_ = 1; }

    void begin() { errors_ = targets_ = worst_ = 0; }

    /// The error that the correction has found in a droplet which this rank leads.
    void add(double error, double target) {
        errors_ += std::abs(error);
        targets_ += target;
        worst_ = std::max(worst_, target > 0 ? std::abs(error) / target : 0);
    }

    /// All ranks call it.
    void finish(const Step& step) {
        std::array sums{errors_, targets_};
        step.grid().ranks().sum(sums);
        const double of_all = sums[1] > 0 ? sums[0] / sums[1] : 0;
        const double found = std::max(of_all / total_bound, step.grid().ranks().max(worst_) / droplet_bound);
        // Past a bound it may be a burst, such as a reinitialization gives. Those come again, so the drift is forgotten
        // slowly.
        drift_ = std::max(found > 1 ? 1 : found / steps_since(step), std::pow(0.99, steps_since(step)) * drift_);
        step_ = static_cast<double>(step.number() + 1);
    }

private:
    /// Of the sum of the errors' magnitudes over the whole volume, and of any droplet's own error.
    static constexpr double total_bound = 5e-4;
    static constexpr double droplet_bound = 5e-3;

    /// From the last correction to the end of this step.
    [[nodiscard]] double steps_since(const Step& step) const { return static_cast<double>(step.number() + 1) - step_; }

    /// In bounds a step.
    double drift_ = 0;
    double step_ = 0;
    double errors_ = 0;
    double targets_ = 0;
    double worst_ = 0;
};

} // namespace meniscus::icls
