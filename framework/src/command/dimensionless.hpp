/// The dimensionless numbers of a problem.
#pragma once

#include <meniscus/problem.hpp>

#include <string>
#include <vector>

namespace meniscus {

struct DimensionlessNumber {
    std::string name;
    std::string formula;
    double value;
};

/// Those that are finite and not zero, with the ambient fluid's properties. `diameter` is 0 if there are no droplets.
[[nodiscard]] std::vector<DimensionlessNumber> dimensionless_numbers(const Problem& problem, double diameter);

} // namespace meniscus
