/// The faces that a wall cuts.
#pragma once

#include "device/wall_points.hpp"

#include <meniscus/boundary_services.hpp>

namespace meniscus::device {

/// For the face across `axis` with a centre, from the signed distance in cells.
[[nodiscard]] FaceMeans face_means(const Grid& grid, const Vector& center, int axis,
                                   const std::function<double(const Vector&)>& distance);

/// Adds one neighbour's term to the Laplacian of a face's means.
void add_difference(FaceMeans& laplacian, const FaceMeans& next, const FaceMeans& own);

/// Sets `aperture` and `wall_faces`, given `distance` and `nearest`.
void cut_faces(const Grid& grid, const WallPoints& points, const WallLaw& law, Device& device);

} // namespace meniscus::device
