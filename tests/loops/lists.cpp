/// It is compiled by nvcc too, so it uses only `Launch` and kernels that are structs.
#include <meniscus/bench.hpp>
#include <meniscus/loops/launch.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

/// The multiples of 3 among a span's indices, in two lists by their parity.
struct Multiples {
    struct Test {
        constexpr bool operator()(BandCell i) const { return i.index % 3 == 0; }
    };

    template <class Emit>
    constexpr void operator()(const loops::BandSpan& span, Emit emit) const {
        loops::for_each_bit(span.where(Test{}),
                            [&](Index lane) { emit(span[lane].index, static_cast<int>(span[lane].index % 2)); });
    }
};

TEST_CASE("compact appends each list's entries in the order of their cells, and none for a spare cell") {
    Bench bench("grid: {size: [11, 9], cells: [11, 9]}");
    const Box box{{0, 0, 0}, {19, 7, 5}};
    std::array<std::vector<Index>, 2> lists{{{-6}, {-3}}};
    loops::Launch(bench.grid()).compact(loops::SpansOf{{Layout(box, 3, 0), box}}, lists, Multiples{});
    REQUIRE(lists[0].size() + lists[1].size() == 2 + (19 * 7 * 5 + 2) / 3);
    for (int parity = 0; parity < 2; ++parity) {
        for (Index n = 0; n < std::ssize(lists[parity]); ++n) {
            CHECK(lists[parity][n] == 6 * (n - 1) + 3 * parity);
        }
    }
}
