/// The third-order strong-stability-preserving Runge-Kutta scheme (Shu and Osher, J. Comput. Phys. 77, 1988).
#pragma once

#include <array>

namespace meniscus::numerics {

/// The weight w of each stage in y <- y0 + w (y + dt f(y) - y0). In this form a state at rest keeps every bit.
inline constexpr std::array<double, 3> runge_kutta_3{1, 0.25, 2.0 / 3};

} // namespace meniscus::numerics
