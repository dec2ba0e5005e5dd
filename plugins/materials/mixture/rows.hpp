/// Passing over the rows of a droplet.
#pragma once

#include <meniscus/loops.hpp>

namespace meniscus::mixture {

/// Where phi is steeper than this, the transition between the fluids is cut short.
inline constexpr double steepest_slope = 1.5;

/// Calls `body(i)` for `count` cells and the spare lanes after them: rows here are too short to end cell by cell.
template <class Body>
void in_registers(Index count, Body body) {
    for (Index chunk = 0; chunk < count; chunk += lanes) {
#pragma omp simd
        for (Index lane = 0; lane < lanes; ++lane) {
            body(chunk + lane);
        }
    }
}

/// The processor foresees only long runs of addresses. This fetches `length` cells from `first` on, `layers` further
/// along the last axis. They need not lie in the field.
inline void prefetch_row(const ScalarField& field, const Cell& first, int length, int layers) {
    const Layout& layout = field.layout();
    const Index begin = layout.index(first) + layers * layout.strides()[layout.dimension() - 1];
    const auto address = reinterpret_cast<std::uintptr_t>(field.data()) + begin * sizeof(double);
    // GCC deletes calls to a function that does nothing but prefetch.
    asm volatile("");
    for (int i = 0; i < length + lanes - 1; i += lanes) {
        __builtin_prefetch(reinterpret_cast<const void*>(address + i * sizeof(double)), 0,
                           2); // NOLINT(performance-no-int-to-ptr)
    }
}

/// Calls `body(first cell, length)` for each row of a box, from its first to its last cell with phi < far.
template <class Body>
void for_each_row_within(const Patch& patch, const Box& cells, double far, Body body) {
    vectorized([&] {
        for_each_row(cells, [&](Cell first, int length) {
            prefetch_row(patch.phi, first, length, 2);
            const double* const phi = &patch.phi.at(first);
            IndexRange part{0, length};
            while (!part.empty() && phi[part.low] >= far) {
                ++part.low;
            }
            while (!part.empty() && phi[part.high - 1] >= far) {
                --part.high;
            }
            if (!part.empty()) {
                first[0] += part.low;
                body(first, part.high - part.low);
            }
        });
    });
}

} // namespace meniscus::mixture
