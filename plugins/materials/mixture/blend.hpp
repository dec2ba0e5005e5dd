/// Properties that change smoothly across an interface.
#pragma once

#include "rows.hpp"

#include <meniscus/numerics/materials.hpp>

namespace meniscus::mixture {

/// How one property passes from the ambient fluid's value to the droplets'.
struct Blend {
    double ambient;
    double droplet;
    bool sharp = false;
    bool harmonic = false;
    /// The half-width of the smoothing, in cells.
    double width = 0;

    /// The volume fraction of droplet fluid. `x` is the distance over the smoothing width.
    [[nodiscard]] double fraction(double x) const {
        const double smooth = numerics::smoothed_step(-x);
        const double step = x < 0 ? 1.0 : 0.0;
        return sharp ? step : smooth;
    }

    /// Adds a droplet's fraction to a cell's excess over the ambient value. Where droplets touch, the sum stops at one.
    template <bool Harmonic>
    [[nodiscard]] double add(double excess, double fraction) const {
        const double span = droplet - ambient;
        double sum = excess + span * fraction;
        if constexpr (Harmonic) {
            const double least = 1 / std::max(ambient, droplet);
            const double inverse = 1 / (ambient + excess) + (1 / droplet - 1 / ambient) * fraction;
            sum = fraction > 0 ? 1 / (inverse > least ? inverse : least) - ambient : excess;
        }
        const double low = span < 0 ? span : 0;
        const double high = span < 0 ? 0 : span;
        sum = sum < low ? low : sum;
        return sum > high ? high : sum;
    }

    /// The same for some spans, given `x` and its smoothed Heaviside function by slot.
    void add_to(MaterialField& field, std::span<const Span> spans, const double* x, const double* smooth) const {
        if (droplet == ambient) {
            return;
        }
        open(field, spans);
        const auto update = [&](auto kernel) {
            loops::update(spans, field.opened(), kernel, loops::Uncached(field.excess(), 0));
        };
        if (harmonic) {
            update([=, *this](BandCell i, double excess) { return add<true>(excess, smooth[i.slot]); });
        } else if (sharp) {
            update([=, *this](BandCell i, double excess) { return add<false>(excess, x[i.slot] < 0 ? 1.0 : 0.0); });
        } else {
            update([=, *this](BandCell i, double excess) { return add<false>(excess, smooth[i.slot]); });
        }
    }

    /// The value at a distance, in cells, from a lone interface.
    [[nodiscard]] double at(double cells) const {
        const double part = fraction(cells / width);
        return ambient + (harmonic ? add<true>(0, part) : add<false>(0, part));
    }
};

/// phi / |grad phi| over the smoothing width, which keeps that width where phi is no distance. In 2D `sz` is 0.
[[nodiscard]] inline double scaled_distance(const double* phi, Index sy, Index sz, double width) {
    const double dx = phi[1] - phi[-1];
    const double dy = phi[sy] - phi[-sy];
    const double dz = phi[sz] - phi[-sz];
    const double reach = 0.5 * width * std::sqrt(dx * dx + dy * dy + dz * dz);
    const double size = std::abs(phi[0]) + std::numeric_limits<double>::min();
    return phi[0] / (reach > size ? reach : size);
}

} // namespace meniscus::mixture
