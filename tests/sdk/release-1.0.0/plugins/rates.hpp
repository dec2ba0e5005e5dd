/// The terms of the momentum equation on one face, in differences that are not divided by the spacing.
#pragma once

#include <meniscus/numerics/weno.hpp>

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

// In what follows `u(c, offset)` is component c of the velocity on the upper face of a cell. The face's control volume
// has an upper side along each axis a, at e(a) / 2 from the face; the lower side is the upper one of the face at -e(a).

/// Four times the flux u_a u_c through the upper side, with both velocities averaged. It conserves kinetic energy.
template <class Velocity>
double central_flux(const Velocity& u, int c, int a, Offset at) {
    return (u(a, at) + u(a, at + e(c))) * (u(c, at) + u(c, at + e(a)));
}

inline constexpr int weno_reach = 3;

/// The flux with u_c reconstructed from upwind, for all faces of a row.
class WenoFlux {
public:
    /// `row(c, offset)` points to a row of component c. Smoothness is measured against `speed`.
    template <class Row>
    WenoFlux(Row row, int c, int a, double speed)
        : carriers_{row(a, here()), row(a, e(c))}, speed_(speed), inverse_(1 / speed) {
        for (int n = 0; n < 2 * weno_reach; ++n) {
            line_[n] = row(c, e(a) * (n + 1 - weno_reach));
        }
    }

    double operator()(Index i) const {
        const double carrier = 0.5 * (carriers_[0][i] + carriers_[1][i]);
        const auto upwind = [&](int n) {
            const double below = line_[n][i];
            const double above = line_[2 * weno_reach - 1 - n][i];
            return (carrier > 0 ? below : above) * inverse_;
        };
        return carrier * speed_ * numerics::weno5(upwind(0), upwind(1), upwind(2), upwind(3), upwind(4), 1e-6);
    }

private:
    std::array<const double*, 2> carriers_;
    std::array<const double*, 2 * std::size_t{weno_reach}> line_{};
    double speed_;
    double inverse_;
};

/// du_c / dx_a + du_a / dx_c on the upper side: at a cell's centre if a is c, and else on an edge.
template <class Velocity>
double strain(const Velocity& u, int c, int a, Offset at) {
    return (u(c, at + e(a)) - u(c, at)) + (u(a, at + e(c)) - u(a, at));
}

} // namespace meniscus::momentum
