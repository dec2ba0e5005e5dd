#include <meniscus/linalg/v_cycle.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace meniscus::linalg {

// The inverses of the polynomial's roots.
std::vector<double> chebyshev_weights(int degree, double least, double most) {
    std::vector<double> weights(static_cast<std::size_t>(degree));
    for (int n = 0; n < degree; ++n) {
        weights[n] = 2 / (most + least + (most - least) * std::cos(std::numbers::pi * (n + 0.5) / degree));
    }
    return weights;
}

void v_cycle(Hierarchy& hierarchy, std::size_t depth) {
    const bool is_coarsest = depth + 1 == hierarchy.levels();
    if (is_coarsest && hierarchy.solve_coarsest()) {
        return;
    }
    const std::span<const double> weights = hierarchy.weights(depth);
    const auto smooth = [&](double weight) { hierarchy.smooth(depth, weight); };
    hierarchy.smooth_from_zero(depth, weights.front());
    std::for_each(weights.begin() + 1, weights.end(), smooth);
    if (!is_coarsest) {
        hierarchy.restrict_residual(depth);
        v_cycle(hierarchy, depth + 1);
        hierarchy.add_correction(depth);
    }
    std::for_each(weights.rbegin(), weights.rend(), smooth);
}

} // namespace meniscus::linalg
