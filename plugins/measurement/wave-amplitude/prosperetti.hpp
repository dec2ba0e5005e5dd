/// The motion of a small standing wave between two deep viscous fluids that start at rest (Prosperetti, Phys. Fluids
/// 24, 1981).
#pragma once

#include <meniscus/problem.hpp>

#include <cmath>
#include <complex>
#include <numbers>

namespace meniscus {

class Prosperetti {
public:
    /// `gravity` points from the upper fluid to the lower.
    Prosperetti(const Fluid& lower, const Fluid& upper, double surface_tension, double gravity, double wavenumber)
        : lower_(lower), upper_(upper), k_(wavenumber),
          omega_squared_(k_ * (surface_tension * k_ * k_ + (lower.density - upper.density) * gravity) /
                         (lower.density + upper.density)) {}

    /// a(t) / a(0). It inverts the Laplace transform by the trapezoidal rule on a line to the right of all poles, and
    /// sums the alternating tail by Euler's method (Abate and Whitt, ORSA J. Comput. 7, 1995). The error is about 1e-9.
    [[nodiscard]] double amplitude(double t) const {
        if (t <= 0) {
            return 1;
        }
        constexpr int tail = 16;
        // The rule's aliasing error is exp(-2 * 10.5), or 8e-10; a larger shift would amplify round-off.
        // An unstable layer grows no faster than it would without viscosity.
        const double shift = 10.5 + t * std::sqrt(std::max(-omega_squared_, 0.0));
        // The terms are smooth only well past the wave's own frequency.
        const double head = 24 + std::ceil(t * std::sqrt(std::abs(omega_squared_)) / 2);
        double sum = 0;
        double mean = 0;
        double weight = std::ldexp(1.0, -tail);
        for (Index n = 0; n <= static_cast<Index>(head) + tail; ++n) {
            const auto term = static_cast<double>(n);
            sum += (n == 0 ? 0.5 : n % 2 == 0 ? 1 : -1) * transform(Complex(shift, std::numbers::pi * term) / t).real();
            if (term >= head) {
                mean += weight * sum;
                weight *= (tail - (term - head)) / (term - head + 1);
            }
        }
        return std::exp(shift) * mean / t;
    }

private:
    using Complex = std::complex<double>;

    /// (s + L) / (s^2 + L s + omega^2), where L(s) is the memory of the vorticity that has diffused from the interface.
    [[nodiscard]] Complex transform(Complex s) const {
        // rho / (sqrt(k^2 + s / nu) - k), in a form that holds for nu = 0.
        const auto layer = [&](const Fluid& fluid) {
            const double nu = fluid.viscosity / fluid.density;
            return fluid.density * (nu * k_ + std::sqrt(nu * (nu * k_ * k_ + s))) / s;
        };
        const Complex l = layer(lower_);
        const Complex u = layer(upper_);
        const double jump = k_ * (lower_.viscosity - upper_.viscosity);
        const Complex memory = l + u == 0.0 ? 0.0
                                            : 4 * k_ * (s * l * u + jump * (l - u) - jump * jump / s) /
                                                  ((lower_.density + upper_.density) * (l + u));
        return (s + memory) / (s * s + memory * s + omega_squared_);
    }

    Fluid lower_;
    Fluid upper_;
    double k_;
    double omega_squared_;
};

} // namespace meniscus
