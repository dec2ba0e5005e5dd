#include <meniscus/numerics/redistance.hpp>

#include "reinitialization/closest-point/closest_points.hpp"

namespace meniscus::numerics {

void redistance(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) {
    closest_point::redistance(grid, level_sets, chosen, false);
}

} // namespace meniscus::numerics
