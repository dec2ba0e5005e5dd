/// How a checkpoint stores the cells of patches. A record is a droplet, the first cell of a run along a row, its
/// length, and room for `lanes` values. A negative length stands for a run without values.
#pragma once

#include "level_sets/store.hpp"

#include <meniscus/loops.hpp>

namespace meniscus::run_records {

inline constexpr int head = 5;
inline constexpr int width = head + lanes;

inline void add(std::vector<double>& records, int droplet, const Cell& first, int length, const double* values) {
    const std::size_t begin = records.size();
    records.insert(records.end(), {1.0 * droplet, 1.0 * first[0], 1.0 * first[1], 1.0 * first[2], 1.0 * length});
    records.insert(records.end(), values, values + std::max(length, 0));
    records.resize(begin + width, 0.0);
}

/// Calls `take(patch, first cell, count, values or null)` for each part of a stored run that lies in a patch.
template <class Take>
void read(StateReader& reader, const std::string& name, LevelSets::Store& store, Take take) {
    reader.records(name, [&](std::span<const double> record) {
        const int length = static_cast<int>(record[4]);
        const Box run = Box{{}, {std::abs(length), 1, 1}}.shifted(cell_in(record.subspan(1)));
        for (Patch& patch : store.patches_of(static_cast<int>(record[0]))) {
            for_each_row(intersection(run, patch.box()), [&](const Cell& first, int count) {
                take(patch, first, count, length < 0 ? nullptr : &record[head + first[0] - run.low[0]]);
            });
        }
    });
}

} // namespace meniscus::run_records
