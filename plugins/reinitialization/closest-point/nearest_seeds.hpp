/// For each cell of a box, the nearest seed within a radius. Lengths are in cells.
#pragma once

#include "seeds.hpp"

#include <span>

namespace meniscus::closest_point {

/// A seed lies in a plane of cell centres. It is first offered to a disc of cells in that plane, and each cell then
/// takes the best of the planes around it: exact, at a cost that grows with the radius squared and not cubed.
class NearestSeeds {
public:
    struct Nearest {
        Index seed; ///< Negative if there is none.
        double square_distance;
    };

    void find(const std::vector<Seed>& seeds, const Box& box, int dimension, double radius);

    /// The results for the row of the box that starts at `first`. They last until the next call.
    [[nodiscard]] std::span<const Nearest> row(const Cell& first);

private:
    /// For each cell, the nearest of the seeds in its own plane across one axis.
    struct Planes {
        Box box;
        Layout layout;
        std::vector<Index> seeds;
        std::vector<double> squares;
    };

    void scatter(const Seed& seed, Index number);

    Box box_;
    int dimension_ = 3;
    double radius_ = 0;
    /// Across z, for the seeds on lines along x and y; and across y, for those along z.
    std::array<Planes, 2> planes_;
    std::vector<Nearest> row_;
    std::vector<double> best_;
    /// Of the best so far: twice the index of its row in `planes_[set]`, plus `set`.
    std::vector<Index> where_;
};

} // namespace meniscus::closest_point
