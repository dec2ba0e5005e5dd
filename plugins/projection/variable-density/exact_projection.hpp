/// The projection that iterates on the true pressure equation.
#pragma once

#include "../pressure_history.hpp"

namespace meniscus::projection {

class ExactProjection {
public:
    explicit ExactProjection(const Setup& setup);

    /// Makes the initial velocity divergence-free.
    void start(Step& step);
    /// Takes a step, in which the error of the extrapolated pressure falls by `tolerance`. Until the history is
    /// complete, it converges the pressure whatever the tolerance.
    void project(Step& step, double tolerance);
    /// Reports `pressure_iterations`, the mean for each step.
    void measure(Sample& sample) const;

    // For a projection that takes turns with this one.
    [[nodiscard]] PressureHistory& history() { return history_; }
    [[nodiscard]] Potential& potential() { return potential_; }
    /// Frees the work arrays until the next call of `project`.
    void release() { work_ = {}; }

private:
    void guess_pressure(Step& step);

    Fluids fluids_;
    PressureHistory history_;
    Potential potential_;
    std::array<ScalarField, 4> work_;
    double iterations_ = 0;
};

} // namespace meniscus::projection
