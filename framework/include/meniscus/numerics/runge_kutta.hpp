/// Strong-stability-preserving Runge-Kutta schemes (Shu and Osher, J. Comput. Phys. 77, 1988).
#pragma once

#include <array>
#include <span>

namespace meniscus::numerics {

/// The weight w of each stage in y <- y0 + w (y + dt f(y) - y0). In this form a state at rest keeps every bit.
inline constexpr std::array<double, 2> runge_kutta_2{1, 0.5};
inline constexpr std::array<double, 3> runge_kutta_3{1, 0.25, 2.0 / 3};

} // namespace meniscus::numerics
