#include "axes.hpp"

#include <numbers>

namespace meniscus::statistics {
namespace {

using numerics::Matrix;

/// The eigenvalues of a symmetric matrix, by Jacobi's rotations, which stay exact when two of them are equal.
Vector eigenvalues(Matrix m) {
    // Six sweeps of three rotations. The convergence is quadratic, so that reaches round-off.
    for (int rotation = 0; rotation < 18; ++rotation) {
        const int p = rotation % 3;
        const int q = (p + 1) % 3;
        const int r = (p + 2) % 3;
        if (m[p][q] == 0) {
            continue;
        }
        const double theta = (m[q][q] - m[p][p]) / (2 * m[p][q]);
        const double t = std::copysign(1.0, theta) / (std::abs(theta) + std::hypot(theta, 1.0));
        const double c = 1 / std::hypot(t, 1.0);
        const double rp = m[r][p];
        m[p][p] -= t * m[p][q];
        m[q][q] += t * m[p][q];
        m[p][q] = m[q][p] = 0;
        m[r][p] = m[p][r] = c * (rp - t * m[r][q]);
        m[r][q] = m[q][r] = c * (m[r][q] + t * rp);
    }
    return {m[0][0], m[1][1], m[2][2]};
}

/// Of the longest axis of the moments in the x-y plane. It is ill-conditioned for a nearly round droplet, so it is 0
/// for one that is rounder than a grid can tell, and is cut to four decimals. Round-off then decides nothing.
double angle_in_plane(const Matrix& spread) {
    const double along = spread[0][0] - spread[1][1];
    const double across = 2 * spread[0][1];
    if (std::hypot(along, across) < 1e-4 * (spread[0][0] + spread[1][1])) {
        return 0;
    }
    const double angle = std::round(1e4 * 90 / std::numbers::pi * std::atan2(across, along)) / 1e4;
    return angle == -90 ? 90 : angle + 0.0;
}

} // namespace

Axes axes_of(const Grid& grid, const LevelSets& level_sets, int droplet, const numerics::Moments& moments) {
    Matrix spread = moments.spread;
    for (int a = 0; a < grid.dimension(); ++a) {
        if (const auto plane = numerics::symmetry_plane(grid, level_sets, droplet, a)) {
            const double about_plane = spread[a][a] + std::pow(moments.centroid[a] - *plane, 2);
            for (int b = 0; b < 3; ++b) {
                spread[a][b] = spread[b][a] = 0;
            }
            spread[a][a] = about_plane;
        }
    }
    const Vector values = eigenvalues(spread);
    const auto [least, most] = std::minmax_element(values.begin(), values.begin() + grid.dimension());
    if (moments.volume == 0 || *most <= 0) {
        return {};
    }
    const double breadth = std::sqrt(std::max(*least, 0.0) / *most);
    // A half axis a has the moment a^2 / 4 in an ellipse, and a^2 / 5 in an ellipsoid.
    const double major = 2 * std::sqrt((grid.dimension() + 2) * *most);
    return {major, breadth * major, angle_in_plane(spread), (1 - breadth) / (1 + breadth)};
}

} // namespace meniscus::statistics
