/// The terms of the momentum equation on one face, in differences that are not divided by the spacing.
#pragma once

#include <meniscus/field.hpp>
#include <meniscus/numerics/weno.hpp>

#include <limits>

namespace meniscus::momentum {

/// From one cell to another.
struct Offset {
    Cell cells{};

    constexpr Offset operator+(const Offset& other) const {
        return {{cells[0] + other.cells[0], cells[1] + other.cells[1], cells[2] + other.cells[2]}};
    }
    constexpr Offset operator*(int factor) const { return {{factor * cells[0], factor * cells[1], factor * cells[2]}}; }
    constexpr Offset operator-() const { return *this * -1; }
    constexpr Offset operator-(const Offset& other) const { return *this + -other; }
};

/// One cell along an axis.
constexpr Offset e(int axis) {
    return {{axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0}};
}

constexpr Offset here() {
    return {};
}

// In what follows `u(c, offset)` is component c of the velocity on the upper face of a cell, and `mu(offset)` the
// viscosity in a cell. The face's control volume has an upper side along each axis a, at e(a) / 2 from the face; the
// lower side is the upper one of the face at -e(a).

/// Four times the flux u_a u_c through the upper side, with both velocities averaged. It conserves kinetic energy.
template <class Velocity>
double central_flux(const Velocity& u, int c, int a, Offset at) {
    return (u(a, at) + u(a, at + e(c))) * (u(c, at) + u(c, at + e(a)));
}

inline constexpr int weno_reach = 3;

/// The flux with u_c reconstructed from upwind. Smoothness is measured against `speed`.
template <class Velocity>
double weno_flux(const Velocity& u, int c, int a, Offset at, double speed) {
    const double carrier = 0.5 * (u(a, at) + u(a, at + e(c)));
    const double inverse = 1 / speed;
    const auto upwind = [&](int n) {
        const double below = u(c, at + e(a) * n);
        const double above = u(c, at + e(a) * (1 - n));
        return (carrier > 0 ? below : above) * inverse;
    };
    return carrier * speed * numerics::weno5(upwind(-2), upwind(-1), upwind(0), upwind(1), upwind(2), 1e-6);
}

/// The stress mu (du_c / dx_a + du_a / dx_c) on the upper side: at a cell's centre if a is c, and else on an edge.
template <Mean EdgeMean, class Velocity, class Viscosity>
double stress(const Velocity& u, const Viscosity& mu, int c, int a, Offset at) {
    const double strain = (u(c, at + e(a)) - u(c, at)) + (u(a, at + e(c)) - u(a, at));
    if (a == c) {
        return mu(at + e(c)) * strain;
    }
    const double p = mu(at);
    const double q = mu(at + e(c));
    const double r = mu(at + e(a));
    const double s = mu(at + e(a) + e(c));
    if constexpr (EdgeMean == Mean::arithmetic) {
        return 0.25 * ((p + q) + (r + s)) * strain;
    } else {
        // 4 / (1/p + 1/q + 1/r + 1/s), with one division, and zero beside an inviscid fluid.
        constexpr double tiny = std::numeric_limits<double>::min();
        return 4 * (p * q) * (r * s) / ((p + q) * (r * s) + (r + s) * (p * q) + tiny) * strain;
    }
}

} // namespace meniscus::momentum
