/// What the launch functions run over, and the items that they give to a kernel.
///
/// - A count gives each `Index` below it.
/// - A list, such as the interface's faces, gives its entries.
/// - `Rows` gives a `Row` for each row of a box.
/// - A list of spans, such as a band, gives each `BandSpan`, or each `BandCell` of it. So do `SpansWithin`, for a part
/// of
///   a band, and `SpansOf`, for a box.
#pragma once

#include <meniscus/loops/vector_units.hpp>

#include <bit>

namespace meniscus::loops::detail {

// Tables keep a loop over the lanes in vectors, where a shift or a conversion would not. A GPU cannot read them,
// and nvcc takes std::countr_zero for a constant, in silence.
#ifdef __CUDA_ARCH__
constexpr std::uint64_t bit_of(Index lane) {
    return std::uint64_t{1} << lane;
}
constexpr double number_of(Index lane) {
    return static_cast<double>(lane);
}
constexpr Index lowest_bit(std::uint64_t bits) {
    Index n = 0;
    while ((bits >> n & 1U) == 0) {
        ++n;
    }
    return n;
}
#else
inline constexpr std::array<std::uint64_t, lanes> lane_bits{1, 2, 4, 8, 16, 32, 64, 128};
inline constexpr Lanes lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};
constexpr std::uint64_t bit_of(Index lane) {
    return lane_bits[lane];
}
constexpr double number_of(Index lane) {
    return lane_numbers[lane];
}
constexpr Index lowest_bit(std::uint64_t bits) {
    return std::countr_zero(bits);
}
#endif

} // namespace meniscus::loops::detail

namespace meniscus {

/// A cell of a narrow band, or of any other spans.
struct BandCell {
    Index index;      ///< In the patch.
    Index grid_index; ///< In the grid's fields.
    Index slot;       ///< In a work array, such as one of `Patch::slots()` values.
    /// Its place in its span, and the span's length and first cell.
    Index lane;
    Index count;
    Cell first;

    /// A kernel is also given the cells that fill up a short span. It reads valid memory there, and has slots to write
    /// to, but what it returns is dropped.
    [[nodiscard]] constexpr bool is_spare() const { return lane >= count; }
    [[nodiscard]] constexpr Index index_in(const Layout& layout) const { return layout.index(first) + lane; }
    [[nodiscard]] constexpr Cell cell() const { return {first[0] + static_cast<int>(lane), first[1], first[2]}; }
    /// The same in floating point, for a vector loop.
    [[nodiscard]] constexpr Vector position() const {
        return {first[0] + loops::detail::number_of(lane), 1.0 * first[1], 1.0 * first[2]};
    }
};

namespace loops {

/// The length of an array of cells in which the spare ones of any span lie too.
[[nodiscard]] constexpr std::size_t with_spare_cells(Index cells) {
    return static_cast<std::size_t>(cells + lanes);
}

/// Calls `body(n)` for each bit n that is set, from the lowest up.
template <class Body>
constexpr void for_each_bit(std::uint64_t bits, Body&& body) {
    for (; bits != 0; bits &= bits - 1) {
        body(detail::lowest_bit(bits));
    }
}

/// A span, and the slot of its first cell.
struct BandSpan : Span {
    Index slot = 0;

    [[nodiscard]] constexpr BandCell operator[](Index lane) const {
        return {index + lane, grid_index + lane, slot + lane, lane, count, cell};
    }

    /// The cells that pass some tests, which are made a register at a time. Bit `lane + lanes * n` is for test n.
    template <class... Tests>
    [[nodiscard]] constexpr std::uint64_t where(const Tests&... tests) const {
        std::uint64_t bits = 0;
        for_each_lane([&](Index lane) {
            std::uint64_t bit = detail::bit_of(lane);
            ((bits |= bit & -static_cast<std::uint64_t>(tests((*this)[lane])), bit <<= lanes), ...);
        });
        constexpr std::uint64_t each_test = 0x0101010101010101;
        return bits & ((std::uint64_t{1} << count) - 1) * each_test;
    }
};

/// Consecutive cells along x. Unlike a span it has any length.
struct Row {
    Index index;
    Index grid_index;
    Cell cell;
    int count;

    [[nodiscard]] constexpr Row part(int low, int high) const {
        return {index + low, grid_index + low, {cell[0] + low, cell[1], cell[2]}, high - low};
    }

    /// Calls `body(span)` with the spans that cover it.
    template <class Body>
    constexpr void for_each_span(Body&& body) const {
        for (int low = 0; low < count; low += lanes) {
            const Row rest = part(low, count);
            body(Span{rest.index, rest.grid_index, rest.cell, rest.count < lanes ? rest.count : lanes});
        }
    }

    /// Calls `body(low, high)` for each longest part whose cells all pass a test.
    template <class Test, class Body>
    constexpr void for_each_run(const Test& test, Body&& body) const {
        int low = 0;
        std::uint64_t last = 0;
        for_each_span([&](const Span& span) {
            const std::uint64_t bits = BandSpan{span}.where(test);
            for_each_bit((bits ^ (bits << 1U | last)) & ((1U << lanes) - 1), [&](Index lane) {
                const auto place = static_cast<int>(span.index + lane - index);
                if ((bits >> lane & 1U) != 0) {
                    low = place;
                } else {
                    body(low, place);
                }
            });
            last = bits >> (lanes - 1U);
        });
        if (last != 0) {
            body(low, count);
        }
    }
};

/// The rows of a box, with their `index` in one layout and their `grid_index` in another.
struct Rows {
    Layout layout;
    Box box;
    Layout grid_layout = layout;
};

/// The spans that cover the rows of a box.
struct SpansOf {
    Rows rows;
};

/// The spans of a band that meet a box.
struct SpansWithin {
    std::span<const Span> band;
    Box box;
};

/// Tells a launch that its kernel is the first in a while to read a field, up to `reach` cells away. The rows of a
/// droplet are too short for a processor to foresee.
class Uncached {
public:
    Uncached(const double* values, const Layout& layout, int reach)
        : values_(values), strides_(layout.strides()),
          offset_(layout.index({}) + (reach + 1) * strides_[layout.dimension() - 1]) {}
    Uncached(const ScalarField& field, int reach) : Uncached(field.data(), field.layout(), reach) {}

    /// Fetches what the next plane will need. GCC takes a function that only prefetches for one without effect, and
    /// drops the call unless it is inlined first.
    [[gnu::always_inline]] void fetch(const Cell& first, int count) const {
        const double* const row = values_ + (offset_ + first[0] + first[1] * strides_[1] + first[2] * strides_[2]);
        for (int i = 0; i < count + lanes - 1; i += lanes) {
            __builtin_prefetch(row + i);
        }
    }

private:
    const double* values_;
    Strides strides_;
    Index offset_;
};

namespace detail {

template <class Range>
concept RangeOfSpans = std::is_convertible_v<const Range&, std::span<const Span>> || std::is_same_v<Range, SpansOf> ||
    std::is_same_v<Range, SpansWithin>;

template <class Range>
constexpr auto item_of(const Range& range) {
    if constexpr (std::is_integral_v<Range>) {
        return Index{};
    } else if constexpr (std::is_same_v<Range, Rows>) {
        return Row{};
    } else if constexpr (RangeOfSpans<Range>) {
        return BandSpan{};
    } else {
        return *range.begin();
    }
}
template <class Range>
using ItemOf = decltype(item_of(std::declval<Range>()));

/// Calls `body(item)` for each item of a range, in order.
template <class Range, class Body, class... Fields>
void visit(const Range& range, const Body& body, [[maybe_unused]] const Fields&... uncached) {
    if constexpr (std::is_integral_v<Range>) {
        for (Index n = 0; n < static_cast<Index>(range); ++n) {
            body(n);
        }
    } else if constexpr (std::is_same_v<Range, Rows>) {
        for_each_row(range.box, [&](const Cell& first, int length) {
            (uncached.fetch(first, length), ...);
            body(Row{range.layout.index(first), range.grid_layout.index(first), first, length});
        });
    } else if constexpr (RangeOfSpans<Range>) {
        Index slot = 0;
        const auto take = [&](const Span& span) {
            (uncached.fetch(span.cell, lanes), ...);
            body(BandSpan{span, slot});
            slot += lanes;
        };
        if constexpr (std::is_same_v<Range, SpansOf>) {
            detail::visit(range.rows, [&](const Row& row) { row.for_each_span(take); });
        } else if constexpr (std::is_same_v<Range, SpansWithin>) {
            for (const Span& span : range.band) {
                if (!intersection(range.box, span.box()).empty()) {
                    take(span);
                }
            }
        } else {
            for (const Span& span : range) {
                take(span);
            }
        }
    } else {
        for (const auto& entry : range) {
            body(entry);
        }
    }
}

} // namespace detail
} // namespace loops
} // namespace meniscus
