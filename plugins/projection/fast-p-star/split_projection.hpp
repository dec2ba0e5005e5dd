/// FastP*: the projection that takes one constant-coefficient solve a step.
#pragma once

#include "../variable-density/exact_projection.hpp"

namespace meniscus::projection {

class SplitProjection {
public:
    /// `exact` takes the steps until there are two pressures to extrapolate from.
    SplitProjection(const Setup& setup, ExactProjection& exact)
        : poisson_(setup.service(services::poisson)), exact_(exact) {}

    void project(Step& step);
    /// The limits that the split adds to those of the other stages.
    void limit(const Step& step, TimeStep& time_step) const;

private:
    PoissonSolver& poisson_;
    ExactProjection& exact_;
};

} // namespace meniscus::projection
