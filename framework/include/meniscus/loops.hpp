/// The everyday loops, as short forms of those in loops/drivers.hpp. They run at the full width of the processor.
///
/// A loop body must not depend on what the same loop writes for another cell. It vectorizes best when it captures
/// numbers and pointers by value and has no branch but `?:`.
#pragma once

#include <meniscus/loops/drivers.hpp>
#include <meniscus/loops/slots.hpp>

namespace meniscus {

/// Calls `body(index)` for each cell of a box.
template <class Body>
void for_each_cell(const Layout& layout, const Box& box, Body body) {
    loops::for_each_item(loops::Rows{layout, box}, [body](const loops::Row& row) {
        loops::for_each_index(row.index, row.index + row.count, body);
    });
}

/// Calls `body(index)` for each cell of this rank.
template <class Body>
void for_each_cell(const Grid& grid, Body body) {
    for_each_cell(grid.layout(), grid.local(), body);
}

/// Calls `body(axis, index)` for each face of this rank that has a cell on both sides.
template <class Body>
void for_each_face(const Grid& grid, Body body) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        for_each_cell(grid.layout(), grid.inner_faces(axis), [axis, body](Index i) { body(axis, i); });
    }
}

/// The sum of `term(index)` over the cells of a box. Unlike `loops::sum` it visits no cell outside.
template <class Term>
[[nodiscard]] double sum_over(const Layout& layout, const Box& box, Term term) {
    double total = 0;
    loops::for_each_item(loops::Rows{layout, box}, [&total, term](const loops::Row& row) {
        const Index end = row.index + row.count;
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (Index i = row.index; i < end; ++i) {
            sum += term(i);
        }
        total += sum;
    });
    return total;
}

/// Sets `slots[cell.slot] = value(cell)` for each cell of the band, and for the spare ones.
template <class Value>
void gather_band(const Patch& patch, double* slots, Value value) {
    loops::for_each(patch.band, [slots, value](BandCell i) { slots[i.slot] = value(i); });
}

/// Sets phi to `value(cell)`, clamped to +-`band`, in each cell of the band. Of phi, `value` may read the cell's own.
template <class Value>
void update_band(Patch& patch, double band, Value value) {
    loops::update(patch.band, patch.phi, [band, value](BandCell i, double /*old*/) {
        const double next = value(i);
        const double below = next > band ? band : next;
        return below < -band ? -band : below;
    });
}

/// Calls `body(cell)` for each cell of some spans, in order, and for no spare one. For set-up and measurements.
template <class Body>
void for_each_in(std::span<const Span> spans, Body&& body) {
    loops::detail::visit(spans, [&](const loops::BandSpan& span) {
        for (Index lane = 0; lane < span.count; ++lane) {
            body(span[lane]);
        }
    });
}

} // namespace meniscus
