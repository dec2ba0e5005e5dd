/// The ranks that hold a droplet, and reductions among them alone.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus {

/// The ranks whose cells a window reaches. Their places are all triples of some parts along each axis.
class Holders {
public:
    Holders(const Grid& grid, const Box& window);

    /// In rising order.
    [[nodiscard]] const std::vector<int>& along(int axis) const { return parts_[axis]; }
    [[nodiscard]] bool include(const Cell& place) const;
    [[nodiscard]] std::vector<Cell> places() const;
    [[nodiscard]] bool several() const { return parts_[0].size() * parts_[1].size() * parts_[2].size() > 1; }
    /// Whether a place is the one that speaks for them all.
    [[nodiscard]] bool led_by(const Cell& place) const;

private:
    std::array<std::vector<int>, 3> parts_;
};

/// `LevelSets::reduce`, given the holders of each droplet that this rank holds.
void reduce_among_holders(const Grid& grid, const ByDroplet<Holders>& holders, std::span<const Pair> pairs,
                          std::span<double> values, Reduction reduction);

} // namespace meniscus
