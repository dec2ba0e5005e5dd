#include "patch_pieces.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/loops.hpp>

namespace meniscus::numerics {
namespace {

/// Joins a run to those from `begin` to `end` that it touches, also by a corner.
void join(const std::vector<Run>& runs, int run, int begin, int end, DisjointSets& sets) {
    const int low = runs[run].first[0];
    for (int other = begin; other < end && runs[other].first[0] <= low + runs[run].length; ++other) {
        if (runs[other].first[0] + runs[other].length >= low) {
            sets.join(run, other);
        }
    }
}

} // namespace

std::vector<Run> find_runs(const Patch& patch, const Box& box) {
    std::vector<Run> runs;
    const auto is_inside = [phi = patch.phi.data()](BandCell i) { return phi[i.index] < 0; };
    const auto kernel = [is_inside](const loops::Row& row, auto emit) {
        row.for_each_run(is_inside, [&](int low, int high) { emit({row.part(low, high).cell, high - low, 0}); });
    };
    loops::compact(loops::Rows{patch.layout(), box}, runs, kernel, loops::Uncached(patch.phi, 1));
    if (runs.empty()) {
        return runs;
    }

    const int rows = box.extent(1);
    const auto row_of = [&](const Cell& cell) { return cell[1] - box.low[1] + rows * (cell[2] - box.low[2]); };
    // The first run of each row.
    std::vector<int> starts(static_cast<std::size_t>(rows) * box.extent(2) + 1);
    for (const Run& run : runs) {
        ++starts[row_of(run.first) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    DisjointSets sets(runs.size());
    for (int run = 0; run < std::ssize(runs); ++run) {
        const Cell first = runs[run].first;
        const int row = row_of(first);
        const int below = first[1] > box.low[1] ? 1 : 0;
        const int above = first[1] + 1 < box.high[1] ? 1 : 0;
        join(runs, run, starts[row - below], starts[row], sets);
        for (int other = row - rows - below; row >= rows && other <= row - rows + above; ++other) {
            join(runs, run, starts[other], starts[other + 1], sets);
        }
    }
    const std::vector<int> pieces = sets.labels();
    for (std::size_t run = 0; run < runs.size(); ++run) {
        runs[run].piece = pieces[run];
    }
    return runs;
}

} // namespace meniscus::numerics
