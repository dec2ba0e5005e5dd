/// The launch functions over the ranges of ranges.hpp, for vector units. Each picks the instruction set itself.
///
/// A kernel must not read what the same launch writes for another cell. It vectorizes best when it captures numbers and
/// pointers by value and has no branch but `?:`. `Uncached` fields may follow it.
#pragma once

#include <meniscus/loops/ranges.hpp>

#include <functional>
#include <limits>
#include <numeric>

namespace meniscus::loops {

/// Calls `kernel(item)` for each span or row, for a kernel that works on one as a whole.
template <class Range, class Kernel, class... Fields>
void for_each_item(const Range& range, Kernel kernel, Fields... uncached) {
    vectorized([&range, kernel, uncached...] { detail::visit(range, kernel, uncached...); });
}

/// Calls `kernel(index)` for each index below a count, or `kernel(cell)` for each cell of some spans, where it may
/// write to its slot of any work array.
template <class Range, class Kernel, class... Fields>
void for_each(const Range& range, Kernel kernel, Fields... uncached) {
    if constexpr (std::is_integral_v<Range>) {
        vectorized([count = static_cast<Index>(range), kernel] { for_each_index(0, count, kernel); });
    } else {
        const auto on_span = [kernel](const BandSpan& span) { for_each_lane([&](Index lane) { kernel(span[lane]); }); };
        for_each_item(range, on_span, uncached...);
    }
}

/// Sets a field to `kernel(cell, old value)` in the cells of some spans.
template <class Range, class Kernel, class... Fields>
void update(const Range& spans, ScalarField& field, Kernel kernel, Fields... uncached) {
    const auto on_cell = [values = field.data(), layout = field.layout(), kernel](BandCell i) {
        double& value = values[i.index_in(layout)];
        const double old = value;
        const double next = kernel(i, old);
        value = i.is_spare() ? old : next;
    };
    loops::for_each(spans, on_cell, uncached...);
}

/// Combines what `kernel(cell)` returns, a double or an array of them, over the cells of some spans. The order is
/// fixed, and the same with any instruction set.
template <class Range, class Combine, class Kernel, class... Fields>
[[nodiscard]] auto reduce(const Range& spans, double neutral, Combine combine, Kernel kernel, Fields... uncached) {
    using Value = std::invoke_result_t<Kernel, BandCell>;
    constexpr std::size_t count = sizeof(Value) / sizeof(double);
    std::array<Lanes, count> by_lane{};
    std::ranges::for_each(by_lane, [neutral](Lanes& values) { values.fill(neutral); });
    vectorized([&spans, &by_lane, neutral, combine, kernel, uncached...] {
        std::array<Lanes, count> own = by_lane;
        const auto on_span = [&](const BandSpan& span) {
            for_each_lane([&](Index lane) {
                const std::array<double, count> values{kernel(span[lane])};
#pragma GCC unroll 16
                for (std::size_t n = 0; n < count; ++n) {
                    const double value = values[n];
                    const double term = span[lane].is_spare() ? neutral : value;
                    own[n][lane] = combine(own[n][lane], term);
                }
            });
        };
        detail::visit(spans, on_span, uncached...);
        by_lane = own;
    });
    std::array<double, count> totals{};
    for (std::size_t n = 0; n < count; ++n) {
        totals[n] = std::accumulate(by_lane[n].begin(), by_lane[n].end(), neutral, combine);
    }
    return std::bit_cast<Value>(totals);
}

template <class Range, class Kernel, class... Fields>
[[nodiscard]] auto sum(const Range& spans, Kernel kernel, Fields... uncached) {
    return loops::reduce(spans, 0.0, std::plus(), kernel, uncached...);
}

/// It passes over a NaN, and is the lowest double if there are no cells.
template <class Range, class Kernel, class... Fields>
[[nodiscard]] auto maximum(const Range& spans, Kernel kernel, Fields... uncached) {
    const auto larger = [](double most, double value) { return value > most ? value : most; };
    return loops::reduce(spans, std::numeric_limits<double>::lowest(), larger, kernel, uncached...);
}

namespace detail {

template <class Entry>
std::span<std::vector<Entry>> each_of(std::vector<Entry>& list) {
    return {&list, 1};
}
template <class Entry, std::size_t Count>
std::span<std::vector<Entry>> each_of(std::array<std::vector<Entry>, Count>& lists) {
    return lists;
}
template <class Lists>
using EntryOf = typename decltype(each_of(std::declval<Lists&>()))::value_type::value_type;

} // namespace detail

/// Makes a list by count, scan and fill. `kernel(item, emit)` calls `emit(entry)` for each of an item's entries, or
/// `emit(entry, n)` for list n of an array of them. They are appended in the order of the items.
///
/// The kernel is both the count and the fill: a GPU runs it once with an `emit` that counts, and once with one that
/// stores. So a second run must do as the first. One core knows each item's place when it gets there, and needs one.
template <class Range, class Lists, class Kernel, class... Fields>
void compact(const Range& range, Lists& lists, Kernel kernel, Fields... uncached) {
    using Item = detail::ItemOf<Range>;
    const auto emit = [all = detail::each_of(lists)](const detail::EntryOf<Lists>& entry, int list = 0) {
        all[list].push_back(entry);
    };
    const auto on_item = [kernel, emit](const Item& item) { kernel(item, emit); };
    if constexpr (std::is_same_v<Item, BandSpan> || std::is_same_v<Item, Row>) {
        for_each_item(range, on_item, uncached...);
    } else {
        detail::visit(range, on_item);
    }
}

/// Appends the spans of which some cell passes a test.
template <class Range, class Test, class... Fields>
void compact_spans(const Range& spans, std::vector<Span>& list, Test test, Fields... uncached) {
    const auto kernel = [test](const BandSpan& span, auto emit) {
        if (span.where(test) != 0) {
            emit(span);
        }
    };
    compact(spans, list, kernel, uncached...);
}

/// `compact` cell by cell: `fill(cell, emit)` is called for those that pass a test.
template <class Range, class Lists, class Test, class Fill>
void compact_cells(const Range& spans, Lists& lists, Test test, Fill fill) {
    compact(spans, lists, [test, fill](const BandSpan& span, auto emit) {
        for_each_bit(span.where(test), [&](Index lane) { fill(span[lane], emit); });
    });
}

} // namespace meniscus::loops
