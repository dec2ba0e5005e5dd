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

    /// The same for a row, given `x` and its smoothed Heaviside function.
    void add_row(MaterialField& field, const Cell& first, int length, const double* x, const double* smooth) const {
        if (droplet == ambient) {
            return;
        }
        prefetch_row(field.excess(), first, length, 1);
        double* const excess = field.open(first, length);
        if (harmonic) {
            in_registers(length, [=, *this](Index i) { excess[i] = add<true>(excess[i], smooth[i]); });
        } else if (sharp) {
            in_registers(length, [=, *this](Index i) { excess[i] = add<false>(excess[i], x[i] < 0 ? 1.0 : 0.0); });
        } else {
            in_registers(length, [=, *this](Index i) { excess[i] = add<false>(excess[i], smooth[i]); });
        }
    }

    /// The value at a distance, in cells, from a lone interface.
    [[nodiscard]] double at(double cells) const {
        const double part = fraction(cells / width);
        return ambient + (harmonic ? add<true>(0, part) : add<false>(0, part));
    }
};

/// Sets `x` to phi / |grad phi| over the smoothing width, which keeps that width where phi is no distance. The
/// spare lanes of the last register are put outside.
inline void scale_row(const double* phi, Index count, Index sy, Index sz, double width, double* x) {
    in_registers(count, [=](Index i) {
        const double dx = phi[i + 1] - phi[i - 1];
        const double dy = phi[i + sy] - phi[i - sy];
        const double dz = phi[i + sz] - phi[i - sz];
        const double reach = 0.5 * width * std::sqrt(dx * dx + dy * dy + dz * dz);
        const double size = std::abs(phi[i]) + std::numeric_limits<double>::min();
        const double scaled = phi[i] / (reach > size ? reach : size);
        x[i] = i < count ? scaled : 1.0;
    });
}

} // namespace meniscus::mixture
