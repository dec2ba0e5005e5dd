/// The physical problem that a pipeline file states, apart from the method that solves it.
#pragma once

#include <meniscus/box.hpp>
#include <meniscus/expression.hpp>

#include <optional>

namespace meniscus {

enum class SideType { periodic, slip, no_slip, inflow, outflow };

/// One boundary of the box.
struct Side {
    SideType type = SideType::periodic;
    std::array<Expression, 3> velocity; ///< Of a no-slip wall or an inflow.
};

struct Fluid {
    double density = 1;
    double viscosity = 0; ///< Dynamic.
};

struct Fluids {
    Fluid ambient;
    Fluid droplet; ///< The same as `ambient` in a single-phase flow.
    double surface_tension = 0;
};

/// What the density and the viscosity may be anywhere in the box. Limits on the step rest on these.
struct MaterialBounds {
    double least_density = 1;
    double greatest_density = 1;
    double least_viscosity = 0;
    double greatest_viscosity = 0;
    double greatest_kinematic_viscosity = 0;
    /// The least sums over the two sides of an interface, which resist a capillary wave.
    double interface_density = 2;
    double interface_viscosity = 0;

    /// Those of two fluids that meet.
    [[nodiscard]] static MaterialBounds of(const Fluid& first, const Fluid& second);
    /// Widens these to hold wherever either does.
    void cover(const MaterialBounds& other);
};

struct Problem {
    int dimension = 3;
    Cell cells{1, 1, 1};
    Vector origin{};
    double spacing = 1;

    /// By axis, then low (0) and high (1).
    std::array<std::array<Side, 2>, 3> sides;

    /// Absent in a kinematic problem. Stages ask for it through `Setup::fluids`.
    std::optional<Fluids> fluids;
    Vector gravity{};
    /// Whether the weight of the mean density is taken out of gravity along periodic axes.
    bool buoyancy_only = true;

    /// The number of level sets: one for each droplet, one for all, or none. It grows as new droplets come.
    int level_sets = 0;
    /// Whether all droplets share one level set, and so coalesce.
    bool single_level_set = false;

    double end_time = 0;

    [[nodiscard]] bool periodic(int axis) const { return sides[axis][0].type == SideType::periodic; }
};

} // namespace meniscus
