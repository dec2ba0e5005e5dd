/// The fifth-order weighted essentially non-oscillatory approximation.
#pragma once

#include <meniscus/box.hpp>

namespace meniscus::numerics {

/// Jiang and Shu, J. Comput. Phys. 126 (1996): the value between `c` and `d`, from five in a row that start upwind.
/// `epsilon` keeps the weights finite, and has the units of the values' square.
[[nodiscard]] inline double weno5(double a, double b, double c, double d, double e, double epsilon) {
    const auto square = [](double x) { return x * x; };
    const auto roughness = [&](double second, double first) {
        return square(epsilon + 13.0 / 12 * square(second) + 0.25 * square(first));
    };
    const double r0 = roughness(a - 2 * b + c, a - 4 * b + 3 * c);
    const double r1 = roughness(b - 2 * c + d, b - d);
    const double r2 = roughness(c - 2 * d + e, 3 * c - 4 * d + e);
    // The weights 0.1 / r0, 0.6 / r1 and 0.3 / r2 over one denominator, so that there is one division.
    const double w0 = r1 * r2;
    const double w1 = 6 * r0 * r2;
    const double w2 = 3 * r0 * r1;
    return (w0 * (2 * a - 7 * b + 11 * c) + w1 * (5 * c + 2 * d - b) + w2 * (2 * c + 5 * d - e)) / (6 * (w0 + w1 + w2));
}

/// Jiang and Peng, SIAM J. Sci. Comput. 21 (2000): the slope of a level set at phi[0], biased to the cells below or
/// above. It reads 3 cells either way.
[[nodiscard]] inline double weno5_slope(const double* phi, Index stride, bool from_below, double h) {
    const double inverse = 1 / h;
    const auto slope = [=](Index i) { return (phi[(i + 1) * stride] - phi[i * stride]) * inverse; };
    const auto upwind = [=](Index i) {
        const double below = slope(i);
        const double above = slope(-1 - i);
        return from_below ? below : above;
    };
    return weno5(upwind(-3), upwind(-2), upwind(-1), upwind(0), upwind(1), 1e-6);
}

} // namespace meniscus::numerics
