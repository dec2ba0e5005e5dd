/// Passing over the rows of a droplet.
#pragma once

#include <meniscus/loops.hpp>

namespace meniscus::mixture {

/// Where phi is steeper than this, the transition between the fluids is cut short.
inline constexpr double steepest_slope = 1.5;

/// Calls `body(spans)` for a few rows of a box at a time, so that several passes find them in cache. The spans cover
/// each row from its first to its last cell with phi < far.
template <class Body>
void for_each_part_within(const Patch& patch, const Box& cells, double far, std::vector<Span>& spans, Body body) {
    const auto trim = [values = patch.phi.data(), far](const loops::Row& row, auto emit) {
        const double* const phi = values + row.index;
        IndexRange near{0, row.count};
        while (!near.empty() && phi[near.low] >= far) {
            ++near.low;
        }
        while (!near.empty() && phi[near.high - 1] >= far) {
            --near.high;
        }
        row.part(near.low, near.high).for_each_span(emit);
    };
    constexpr int rows = 32;
    for (int z = cells.low[2]; z < cells.high[2]; ++z) {
        for (Box part = cells.layer(2, z); part.low[1] < cells.high[1]; part.low[1] += rows) {
            part.high[1] = std::min(part.low[1] + rows, cells.high[1]);
            spans.clear();
            loops::compact(loops::Rows{patch.layout(), part}, spans, trim, loops::Uncached(patch.phi, 1));
            body(std::span<const Span>(spans));
        }
    }
}

inline void open(MaterialField& field, std::span<const Span> spans) {
    for (const Span& span : spans) {
        static_cast<void>(field.open(span.cell, span.count));
    }
}

} // namespace meniscus::mixture
