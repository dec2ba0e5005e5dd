/// A plane through the values around a point of the grid, by weighted least squares.
#pragma once

#include <meniscus/loops.hpp>
#include <meniscus/numerics/interpolation.hpp>
#include <meniscus/vector_algebra.hpp>

namespace meniscus::numerics {

inline constexpr int fit_reach = 3;

namespace detail {

/// Over a stencil, the sums of w, w x and w x x, and of w f and w f x.
struct FitMoments {
    double weight = 0;
    Vector first{};
    std::array<Vector, 3> second{};
    double value = 0;
    Vector value_first{};

    /// The normal equations, with the constant eliminated.
    [[nodiscard]] Interpolated solve() const {
        // Tikhonov's term, in cells squared. It leaves no slope across values that lie in one plane.
        constexpr double ridge = 1e-3;
        const Vector mean = 1 / weight * first;
        std::array<Vector, 3> A{};
        for (int a = 0; a < 3; ++a) {
            A[a] = along(second[a], mean, -first[a]);
            A[a][a] += ridge * weight;
        }
        const Vector b = along(value_first, mean, -value);
        const std::array cofactors{cross(A[1], A[2]), cross(A[2], A[0]), cross(A[0], A[1])};
        const Vector slope =
            1 / dot(A[0], cofactors[0]) * Vector{dot(cofactors[0], b), dot(cofactors[1], b), dot(cofactors[2], b)};
        return {value / weight - dot(slope, mean), slope};
    }
};

} // namespace detail

/// Fits `values` around the index i, with `weight(index)` times a Gaussian that is one cell wide. Where nothing has any
/// weight, it gives the value at i. Call it in a kernel: each row of the stencil is one vector.
template <int Dimension, class Weight>
[[nodiscard]] Interpolated fit_plane(const double* values, const Weight& weight, const Strides& strides, Index i) {
    // exp(-x^2 / 2), and nothing in the spare lane.
    static constexpr loops::Lanes gauss{0.011108996538242306, 0.1353352832366127, 0.6065306597126334,   1,
                                        0.6065306597126334,   0.1353352832366127, 0.011108996538242306, 0};
    constexpr int depth = Dimension == 3 ? fit_reach : 0;
    // For each x: the sums of w times 1, y, z, y y, y z and z z, and of w f times 1, y and z.
    std::array<loops::Lanes, 9> sums{};
    for (int z = -depth; z <= depth; ++z) {
        for (int y = -fit_reach; y <= fit_reach; ++y) {
            const Index row = i - fit_reach + y * strides[1] + z * strides[2];
            const double g = gauss[y + fit_reach] * gauss[z + fit_reach];
            loops::for_each_lane([&](Index lane) {
                const double w = g * weight(row + lane);
                const double wf = w * values[row + lane];
                const std::array terms{w, w * y, w * z, w * (y * y), w * (y * z), w * (z * z), wf, wf * y, wf * z};
#pragma GCC unroll 9
                for (std::size_t n = 0; n < terms.size(); ++n) {
                    sums[n][lane] += terms[n];
                }
            });
        }
    }
    detail::FitMoments m;
    for (int x = -fit_reach; x <= fit_reach; ++x) {
        const auto at = [&](int n) { return gauss[x + fit_reach] * sums[n][x + fit_reach]; };
        const Vector first{x * at(0), at(1), at(2)};
        m.weight += at(0);
        m.first = m.first + first;
        m.second = {m.second[0] + x * first, m.second[1] + Vector{x * at(1), at(3), at(4)},
                    m.second[2] + Vector{x * at(2), at(4), at(5)}};
        m.value += at(6);
        m.value_first = m.value_first + Vector{x * at(6), at(7), at(8)};
    }
    return m.weight > 0 ? m.solve() : Interpolated{values[i], {}};
}

} // namespace meniscus::numerics
