/// Code that runs at the full width of the processor, which is found when the program starts.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus {

enum class InstructionSet { baseline, avx2, avx512 };

/// The widest that this processor has, unless the environment variable MENISCUS_INSTRUCTIONS names a narrower one.
[[nodiscard]] InstructionSet instruction_set();

namespace detail {

// Sanitizer builds and analysis define MENISCUS_BASELINE_ONLY: they gain nothing from three copies of each kernel.
#if defined(__x86_64__) && !defined(MENISCUS_BASELINE_ONLY)
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx512bw,avx2,fma,bmi,bmi2"), gnu::flatten, gnu::noinline]] void
run_avx512(Kernel kernel) {
    kernel();
}

template <class Kernel>
[[gnu::target("avx2,fma,bmi,bmi2"), gnu::flatten, gnu::noinline]] void run_avx2(Kernel kernel) {
    kernel();
}
#endif

} // namespace detail

/// Runs `kernel()`, and all that it calls inline, compiled for the widest instruction set. Its vector loops
/// then use that set. Keep set-up code outside, since the kernel is compiled three times.
/// Mark nothing in it always_inline: GCC then stops inlining at that function, and the loop stays scalar.
template <class Kernel>
void vectorized(Kernel kernel) {
#if defined(__x86_64__) && !defined(MENISCUS_BASELINE_ONLY)
    switch (instruction_set()) {
    case InstructionSet::avx512:
        return detail::run_avx512(kernel);
    case InstructionSet::avx2:
        return detail::run_avx2(kernel);
    case InstructionSet::baseline:
        break;
    }
#endif
    kernel();
}

/// Calls `body(dimension)` with the dimension as a constant, so that one kernel serves 2D and 3D at full speed.
template <class Body>
decltype(auto) with_dimension(int dimension, Body&& body) {
    return dimension == 2 ? body(std::integral_constant<int, 2>{}) : body(std::integral_constant<int, 3>{});
}

/// Calls `body(axis)` for each axis, with the axis as a constant. A loop that is unrolled so lets the one around it
/// vectorize.
template <int Dimension, class Body>
constexpr void for_each_axis(Body&& body) {
    body(std::integral_constant<int, 0>{});
    body(std::integral_constant<int, 1>{});
    if constexpr (Dimension == 3) {
        body(std::integral_constant<int, 2>{});
    }
}

namespace loops {

// `omp simd` would say the same, but under it GCC leaves a loop scalar whose body declares a closure or an array.
#ifdef __clang__
#define MENISCUS_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define MENISCUS_INDEPENDENT _Pragma("GCC ivdep")
#endif

/// The vector loop of any length. No call may read what another writes.
template <class Body>
constexpr void for_each_index(Index begin, Index end, const Body& body) {
    MENISCUS_INDEPENDENT
    for (Index i = begin; i < end; ++i) {
        body(i);
    }
}

/// The vector loop over one register. GCC would leave it scalar if it were unrolled first, or if a signed count
/// indexed a table.
template <class Body>
constexpr void for_each_lane(const Body& body) {
    MENISCUS_INDEPENDENT
#ifndef __clang__
#pragma GCC unroll 1
#endif
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        body(static_cast<Index>(lane));
    }
}

#undef MENISCUS_INDEPENDENT

/// A number for each lane.
using Lanes = std::array<double, lanes>;

} // namespace loops
} // namespace meniscus
