/// The points of an interface from which the search for closest points starts. Lengths are in cells.
#pragma once

#include <meniscus/field.hpp>

#include <vector>

namespace meniscus::closest_point {

/// The xx, yy, zz, yz, xz and xy entries of a symmetric matrix.
using Symmetric = std::array<double, 6>;

/// Where the interpolant of phi is zero on the line between two cell centres.
struct Seed {
    Cell cell;     ///< The lower of the two.
    int axis;      ///< Along which the other lies.
    Vector offset; ///< From the lower one's centre.
    Vector gradient;
    Symmetric hessian;
};

/// How far beyond its cell the interpolant is read for a seed and the search around it.
inline constexpr int seed_reach = 4;

/// The seeds above the cells of a box, which must lie `seed_reach` cells inside the field's halo.
[[nodiscard]] std::vector<Seed> find_seeds(const ScalarField& phi, const Box& box);

} // namespace meniscus::closest_point
