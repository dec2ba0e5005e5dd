/// Telling all ranks of something rare, such as an event.
#pragma once

#include <meniscus/ranks.hpp>

#include <cstring>
#include <type_traits>

namespace meniscus {

/// `Ranks::join` for plain structs. If no rank has any, it costs one reduction.
template <class Record>
[[nodiscard]] std::vector<Record> join_records(const Ranks& ranks, const std::vector<Record>& mine) {
    static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
    constexpr std::size_t width = sizeof(Record) / sizeof(double);
    if (ranks.count() == 1 || !ranks.any(!mine.empty())) {
        return mine;
    }
    const std::vector<double> numbers = ranks.join({reinterpret_cast<const double*>(mine.data()), width * mine.size()});
    std::vector<Record> all(numbers.size() / width);
    std::memcpy(static_cast<void*>(all.data()), numbers.data(), all.size() * sizeof(Record));
    return all;
}

} // namespace meniscus
