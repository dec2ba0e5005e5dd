/// The pieces of a level set within one patch.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus::numerics {

/// Consecutive cells with phi < 0 along a row.
struct Run {
    Cell first;
    int length;
    /// The number of its piece. They count from 0, in the order of their first runs.
    int piece;

    [[nodiscard]] Box box() const { return {first, {first[0] + length, first[1] + 1, first[2] + 1}}; }
};

/// The runs in a box of a patch, in the order of their cells.
[[nodiscard]] std::vector<Run> find_runs(const Patch& patch, const Box& box);

} // namespace meniscus::numerics
