/// Copies between lines of a field and a tile, in which each row holds one cell of every line.
#pragma once

#include "line_transform.hpp"

#include <cstdint>

namespace meniscus::fft {

/// The lines in a tile. One row is then one cache line.
inline constexpr int tile_width = 8;

/// Four numbers at any address. Compilers do not find the shuffles that a transpose needs by themselves.
using Quad [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

inline Quad& quad(double* first) {
    return *reinterpret_cast<Quad*>(first);
}

inline const Quad& quad(const double* first) {
    return *reinterpret_cast<const Quad*>(first);
}

/// Picks four of the eight numbers of `a` and then `b`. Clang and g++ 11 have no built-in for this in common. A Quad is
/// not returned, because the calling convention for one depends on the instruction set.
template <int... Picks>
void shuffle(const Quad& a, const Quad& b, Quad& result) {
#if defined(__clang__)
    result = __builtin_shufflevector(a, b, Picks...);
#else
    using Mask [[gnu::vector_size(32)]] = std::int64_t;
    result = __builtin_shuffle(a, b, Mask{Picks...});
#endif
}

/// Transposes four by four numbers. `from(i)` and `to(i)` give the addresses of the rows.
template <class From, class To>
void transpose_block(From from, To to) {
    const Quad a = quad(from(0));
    const Quad b = quad(from(1));
    const Quad c = quad(from(2));
    const Quad d = quad(from(3));
    Quad ab_even{};
    shuffle<0, 4, 2, 6>(a, b, ab_even);
    Quad ab_odd{};
    shuffle<1, 5, 3, 7>(a, b, ab_odd);
    Quad cd_even{};
    shuffle<0, 4, 2, 6>(c, d, cd_even);
    Quad cd_odd{};
    shuffle<1, 5, 3, 7>(c, d, cd_odd);
    shuffle<0, 1, 4, 5>(ab_even, cd_even, quad(to(0)));
    shuffle<0, 1, 4, 5>(ab_odd, cd_odd, quad(to(1)));
    shuffle<2, 3, 6, 7>(ab_even, cd_even, quad(to(2)));
    shuffle<2, 3, 6, 7>(ab_odd, cd_odd, quad(to(3)));
}

enum class Copy { into_tile, out_of_tile };

/// Copies at most `tile_width` lines. Cell i of each goes with the tile's row at `row_at[i]`. Lines that the tile has
/// room for but does not get are zero.
template <Copy Direction>
void copy(const Lines lines, double* tile, const std::vector<Index>& row_at) {
    const auto in_order = [](auto&& move, auto&& of_lines, auto&& of_tile) {
        if constexpr (Direction == Copy::into_tile) {
            move(of_lines, of_tile);
        } else {
            move(of_tile, of_lines);
        }
    };
    const auto length = static_cast<Index>(row_at.size());
    const Index* const rows = row_at.data();
    Index cell = 0;
    if (lines.count == tile_width && lines.across == 1) {
        for (; cell < length; ++cell) {
            if constexpr (Direction == Copy::into_tile) {
                __builtin_prefetch(lines.data + cell * lines.along + tile_width);
            }
            in_order([](const double* from, double* to) { __builtin_memcpy(to, from, tile_width * sizeof(double)); },
                     lines.data + cell * lines.along, tile + rows[cell]);
        }
    } else if (lines.count == tile_width) {
        for (; cell + 4 <= length; cell += 4) {
            const std::array<double*, 4> block{tile + rows[cell], tile + rows[cell + 1], tile + rows[cell + 2],
                                               tile + rows[cell + 3]};
            if constexpr (Direction == Copy::into_tile) {
                // Each line is too short for the processor to see what comes next.
                for (Index line = cell & 4; line < (cell & 4) + 4; ++line) {
                    __builtin_prefetch(lines.data + (2 * tile_width + line) * lines.across + cell, 0, 2);
                }
            }
            for (int line = 0; line < tile_width; line += 4) {
                in_order([](auto from, auto to) { transpose_block(from, to); },
                         [=](int i) { return lines.data + (line + i) * lines.across + cell; },
                         [=](int i) { return block[i] + line; });
            }
        }
    }
    for (; cell < length; ++cell) {
        double* const row = tile + rows[cell];
        if constexpr (Direction == Copy::into_tile) {
            std::fill_n(row, tile_width, 0.0);
        }
        for (int line = 0; line < lines.count; ++line) {
            in_order([](double from, double& to) { to = from; }, lines.data[cell * lines.along + line * lines.across],
                     row[line]);
        }
    }
}

} // namespace meniscus::fft
