/// Asking for memory before it is needed. The processor does so by itself only along long runs of addresses.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus {

/// Fetches `length` cells from `first` on, `layers` further along the last axis. They need not lie in the field.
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

} // namespace meniscus
