/// What a reinitialization does where the grid does not resolve the interface.
///
/// In a sheet thinner than a cell, phi has a kink between the two sides. A smooth interpolant rounds the kink and so
/// moves both sides outwards, and each reinitialization thickens the sheet again. So there, two cells between which the
/// interface crosses keep their values, and with them the crossing. They are only scaled down where they differ by more
/// than two distances can.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::thin_sheets {

inline void describe(Description& d) {
    d.choice("thin_sheets", {"held", "redistanced"},
             "Whether the sides of a sheet about a cell thick stay where they are. Redistancing thickens it.");
}

[[nodiscard]] inline bool are_frozen(const Setup& setup) {
    return setup.parameter<std::string>("thin_sheets") == "held";
}

/// From 0 to 1: how surely the crossing between `phi[0]` and `phi[stride]` is the side of a thin sheet or film. Within
/// two cells phi then turns back, and does so at a kink. On a sphere whose radius is above 2 cells it turns smoothly.
[[nodiscard]] inline double thinness(const double* phi, Index stride, double h) {
    const double scale = (phi[stride] > phi[0] ? 1 : -1) / h;
    const auto rise = [&](int n) { return scale * (phi[(n + 1) * stride] - phi[n * stride]); };
    const double turn = -std::min({rise(-2), rise(-1), rise(1), rise(2)});
    double kink = 0;
    for (int n = -1; n <= 1 && turn > 0; ++n) {
        kink = std::max(kink, std::abs(rise(n + 1) - 2 * rise(n) + rise(n - 1)));
    }
    // Along the axis that is nearest to a sheet's normal, both are above 1 / sqrt(3).
    return std::clamp(4 * std::min(turn, kink) - 1, 0.0, 1.0);
}

/// Mends a patch that has just been redistanced, and not yet refitted. `old` has three layers of ghost cells.
inline void freeze(const ScalarField& old, Patch& patch, double h) {
    const Layout& layout = old.layout();
    for (const Span& span : patch.band) {
        const double* before = &old.at(span.cell);
        for (double& phi : std::span(&patch.phi[span.index], static_cast<std::size_t>(span.count))) {
            double weight = 0;
            double steepest = h;
            for (int axis = 0; axis < layout.dimension() && std::abs(phi) < 2 * h; ++axis) {
                for (const Index stride : {layout.strides()[axis], -layout.strides()[axis]}) {
                    if ((before[0] < 0) != (before[stride] < 0)) {
                        weight = std::max(weight, thinness(before, stride, h));
                        steepest = std::max(steepest, std::abs(before[stride] - before[0]));
                    }
                }
            }
            phi += weight > 0 ? weight * (before[0] * h / steepest - phi) : 0;
            ++before;
        }
    }
}

} // namespace meniscus::thin_sheets
