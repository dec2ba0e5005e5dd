/// What the models of surface tension share: the limit on the step, the buffer at outflows, and the net force on a
/// droplet.
#pragma once

#include "net_force.hpp"
#include "outflow.hpp"

#include <meniscus/numerics/capillary_limit.hpp>

namespace meniscus::tension {

inline void limit_capillary(const Step& step, const Fluids& fluids, TimeStep& time_step) {
    time_step.limit(
        "capillary", numerics::capillary_limit(step.problem(), fluids),
        numerics::damped_capillary_limit(step, fluids, fluids.ambient.viscosity + fluids.droplet.viscosity));
}

} // namespace meniscus::tension
