/// The projection of an explicit step beside solids and pressure openings.
#pragma once

#include "../walled_steps.hpp"

namespace meniscus::projection {

class WalledProjection {
public:
    [[nodiscard]] static double fields(int dimension) { return numerics::WalledPoisson::fields(dimension) + 1; }
    explicit WalledProjection(const Grid& grid) : poisson_(grid), x_(grid.layout()) {}

    /// Takes a step, and leaves its pressure in `older_pressure`. `weight` is that of the pressure's extrapolation.
    /// Returns the number of V-cycles.
    int project(Step& step, double weight, double tolerance);

private:
    void add_wall_drag(Step& step);

    numerics::WalledPoisson poisson_;
    ScalarField x_;
};

} // namespace meniscus::projection
