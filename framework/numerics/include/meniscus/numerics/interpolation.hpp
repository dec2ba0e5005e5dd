/// Sixth-order interpolation of a cell field: the polynomial through 6 cells along each axis.
#pragma once

#include <meniscus/loops.hpp>

#include <cmath>

namespace meniscus::numerics {

/// The interpolant at a point. The gradient is per cell, not per unit length.
struct Interpolated {
    double value = 0;
    Vector gradient{};
};

namespace detail {

/// The Lagrange polynomials of the cells -2 to 3 at a point `t` in [0, 1], and their derivatives. Spare lanes are zero.
struct QuinticWeights {
    static constexpr int cells = 6;
    static constexpr int first = -2;

    loops::Lanes value;
    loops::Lanes slope;

    explicit QuinticWeights(double t) {
        // A row for each power of t, from the fifth down.
        static constexpr std::array<loops::Lanes, cells> c{{
            {-1.0 / 120, 1.0 / 24, -1.0 / 12, 1.0 / 12, -1.0 / 24, 1.0 / 120},
            {1.0 / 24, -1.0 / 6, 1.0 / 4, -1.0 / 6, 1.0 / 24, 0},
            {-1.0 / 24, -1.0 / 24, 5.0 / 12, -7.0 / 12, 7.0 / 24, -1.0 / 24},
            {-1.0 / 24, 2.0 / 3, -5.0 / 4, 2.0 / 3, -1.0 / 24, 0},
            {1.0 / 20, -1.0 / 2, -1.0 / 3, 1, -1.0 / 4, 1.0 / 30},
            {0, 0, 1, 0, 0, 0},
        }};
        loops::for_each_lane([&](Index i) {
            value[i] = ((((c[0][i] * t + c[1][i]) * t + c[2][i]) * t + c[3][i]) * t + c[4][i]) * t + c[5][i];
            slope[i] = (((5 * c[0][i] * t + 4 * c[1][i]) * t + 3 * c[2][i]) * t + 2 * c[3][i]) * t + c[4][i];
        });
    }
};

} // namespace detail

/// Interpolates at `offset` cells from the centre of the cell at `values`. It reads 3 cells either way from the point.
/// Call it in a kernel: each row of the stencil is one vector.
template <int Dimension>
[[nodiscard]] Interpolated interpolate(const double* values, const Strides& strides, Vector offset) {
    using detail::QuinticWeights;
    constexpr int rows = QuinticWeights::cells;
    constexpr int planes = Dimension == 3 ? rows : 1;
    for_each_axis<Dimension>([&](auto axis) {
        const double whole = std::floor(offset[axis]);
        values += (static_cast<Index>(whole) + QuinticWeights::first) * strides[axis];
        offset[axis] -= whole;
    });
    const QuinticWeights x(offset[0]);
    const QuinticWeights y(offset[1]);
    const QuinticWeights z(offset[2]);

    std::array<loops::Lanes, 4> terms; // NOLINT(*-member-init): the loop sets them all.
    loops::for_each_lane([&](Index i) {
        double sum = 0;
        double sum_y = 0;
        double sum_z = 0;
#pragma GCC unroll 6
        for (int k = 0; k < planes; ++k) {
            double plane = 0;
            double plane_y = 0;
#pragma GCC unroll 6
            for (int j = 0; j < rows; ++j) {
                const double value = values[i + j * strides[1] + k * strides[2]];
                plane += y.value[j] * value;
                plane_y += y.slope[j] * value;
            }
            sum += Dimension == 3 ? z.value[k] * plane : plane;
            sum_y += Dimension == 3 ? z.value[k] * plane_y : plane_y;
            sum_z += Dimension == 3 ? z.slope[k] * plane : 0.0;
        }
        terms[0][i] = x.value[i] * sum;
        terms[1][i] = x.slope[i] * sum;
        terms[2][i] = x.value[i] * sum_y;
        terms[3][i] = x.value[i] * sum_z;
    });
    const auto total = [](const auto& t) { return (t[0] + t[1]) + (t[2] + t[3]) + (t[4] + t[5]); };
    return {total(terms[0]), {total(terms[1]), total(terms[2]), total(terms[3])}};
}

} // namespace meniscus::numerics
