/// The faces that a wall cuts, and its drag on them.
///
/// Near a wall the velocity relative to it is in proportion to d + b, with d the distance and b the slip length. So the
/// mean velocity of a face is in proportion to
///
///     psi = mean of max(d, 0) + b a,
///
/// with a the open share of the face. The drag is the term that makes the plain Laplacian L exact for that profile:
///
///     L psi - drag psi = L (mean of d),       drag = (L chi + b L a) / psi,       chi = mean of max(-d, 0).
///
/// On a wall of curvature kappa, d - kappa d^2 / 2 takes the place of d, since its Laplacian vanishes there.
///
/// The drag adds to the diagonal alone, and is of second order at any tilt. With point values in place of the means it
/// is the correction of Luchini et al., J. Comput. Phys. 2025; the means make the divergence of cut cells exact too.
#pragma once

#include "device/wall_points.hpp"

#include <meniscus/device.hpp>

namespace meniscus::device {

/// Means over one face. Lengths are in cells.
struct FaceMeans {
    double aperture = 1;
    /// Of max(d, 0), and of max(-d, 0).
    double height = 0;
    double depth = 0;
    /// Of their squares.
    double height_squared = 0;
    double depth_squared = 0;
};

/// A face with less is closed. The flux that it loses is under a thousandth of that of the next.
inline constexpr double least_aperture = 0.0213;

/// For the face across `axis` with a centre, from the signed distance in cells.
[[nodiscard]] FaceMeans face_means(const Grid& grid, const Vector& center, int axis,
                                   const std::function<double(const Vector&)>& distance);

/// Sets `aperture` and `wall_faces`, given `distance` and `nearest`.
void cut_faces(const Grid& grid, const WallPoints& points, Device& device);

} // namespace meniscus::device
