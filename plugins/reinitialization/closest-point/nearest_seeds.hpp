/// For each cell of a box, the nearest seed within a radius. Lengths are in cells.
#pragma once

#include "seeds.hpp"

namespace meniscus::closest_point {

/// A seed lies in a plane of cell centres. It is first offered to a disc of cells in that plane, and each cell then
/// takes the best of the planes around it: exact, at a cost that grows with the radius squared and not cubed.
class NearestSeeds {
public:
    /// For each cell of a plane, row by row: its seed, which is negative if there is none, and the squared distance.
    struct Plane {
        const Index* seeds;
        const double* squares;
    };

    void find(const std::vector<Seed>& seeds, const Box& box, int dimension, double radius);

    /// The results for the box's cells with this z. They last until the next call.
    [[nodiscard]] Plane plane(int z);

private:
    /// For each cell of a box, the nearest seed so far.
    struct Candidates {
        Layout layout;
        std::vector<Index> seeds;
        std::vector<double> squares;

        void reset(const Box& box, double radius);
    };

    void scatter(const Seed& seed, Index number);

    Box box_;
    int dimension_ = 3;
    double radius_ = 0;
    /// Of the seeds in a cell's own plane: across z, for those on lines along x and y; and across y, for those along z.
    std::array<Candidates, 2> in_planes_;
    Candidates best_;
};

} // namespace meniscus::closest_point
