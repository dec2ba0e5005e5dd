/// Godunov's upwind solution of |grad phi| = 1 in a cell, with distances in cells.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace meniscus::numerics::detail {

/// An upwind difference, slope * (distance - root). As it stands it is that of an axis with no known neighbour.
struct UpwindDifference {
    double root = HUGE_VAL;
    double slope = 1;
};

/// Solves sum of max(difference, 0)^2 = 1, taking in the axes in the order of their roots.
[[nodiscard]] inline double solve_eikonal(std::array<UpwindDifference, 3> differences) {
    std::ranges::sort(differences, {}, &UpwindDifference::root);
    double a = 0;
    double b = 0;
    double c = -1;
    double distance = HUGE_VAL;
    for (const auto [root, slope] : differences) {
        if (root >= distance) {
            break;
        }
        a += slope * slope;
        b += slope * slope * root;
        c += slope * slope * root * root;
        distance = (b + std::sqrt(std::max(b * b - a * c, 0.0))) / a;
    }
    return distance;
}

} // namespace meniscus::numerics::detail
