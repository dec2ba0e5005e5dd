/// The points of an interface from which the search for closest points starts. Lengths are in cells.
#pragma once

#include <meniscus/field.hpp>

#include <vector>

namespace meniscus::numerics {

/// The xx, yy, zz, yz, xz and xy entries of a symmetric matrix.
using Symmetric = std::array<double, 6>;

/// Where the interpolant of phi is zero on the line between two cell centres.
struct Seed {
    Cell cell;     ///< The lower of the two.
    Vector offset; ///< From its centre.
    Vector gradient;
    Symmetric hessian;
};

/// The seeds above the cells of a box, which must lie 4 cells inside the field's halo.
[[nodiscard]] std::vector<Seed> find_seeds(const ScalarField& phi, const Box& box);

/// For each cell of a box, the nearest seed within a radius.
class NearestSeeds {
public:
    void find(const std::vector<Seed>& seeds, const Box& box, int dimension, double radius);

    [[nodiscard]] const Layout& layout() const { return layout_; }
    /// Negative if there is none.
    [[nodiscard]] Index seed(Index i) const { return seeds_[i]; }
    [[nodiscard]] double square_distance(Index i) const { return squares_[i]; }

private:
    void scatter(const Seed& seed, Index number, double radius);

    Layout layout_;
    std::vector<Index> seeds_;
    std::vector<double> squares_;
};

} // namespace meniscus::numerics
