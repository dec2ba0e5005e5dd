#include "patch_pieces.hpp"

#include "lane_bits.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/loops.hpp>

#include <bit>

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

/// Calls `body(begin, end)` for each run of negative values in a row.
template <class Body>
void for_each_run(const double* phi, int length, Body body) {
    int begin = 0;
    std::uint64_t was_inside = 0;
    for (int chunk = 0; chunk < length; chunk += lanes) {
        std::uint64_t inside = 0;
#pragma omp simd reduction(| : inside)
        for (std::uint64_t lane = 0; lane < lanes; ++lane) {
            const std::uint64_t bit = bit_of_lane[lane];
            inside |= (phi + chunk)[lane] < 0 ? bit : 0;
        }
        inside &= lane_bits >> std::max(chunk + lanes - length, 0);
        for (std::uint64_t ends = (inside ^ (inside << 1U | was_inside)) & lane_bits; ends != 0; ends &= ends - 1) {
            const int lane = std::countr_zero(ends);
            if ((inside >> lane & 1U) != 0) {
                begin = chunk + lane;
            } else {
                body(begin, chunk + lane);
            }
        }
        was_inside = inside >> (lanes - 1U);
    }
    if (was_inside != 0) {
        body(begin, length);
    }
}

} // namespace

std::vector<Run> find_runs(const Patch& patch, const Box& box) {
    std::vector<Run> runs;
    // The first run of each row.
    std::vector<int> starts{0};
    vectorized([&] {
        const Index plane = patch.strides()[patch.layout().dimension() - 1];
        for_each_row(box, [&](const Cell& first, int length) {
            const double* const phi = &patch.phi.at(first);
            // The rows are too short for the processor to foresee. Those two planes on lie in the halo at worst.
            for (int i = 0; i < length + lanes - 1; i += lanes) {
                __builtin_prefetch(phi + 2 * plane + i);
            }
            for_each_run(phi, length, [&](int begin, int end) {
                runs.push_back({{first[0] + begin, first[1], first[2]}, end - begin, 0});
            });
            starts.push_back(static_cast<int>(runs.size()));
        });
    });

    DisjointSets sets(runs.size());
    const int rows = box.extent(1);
    for (int run = 0; run < std::ssize(runs); ++run) {
        const Cell first = runs[run].first;
        const int row = first[1] - box.low[1] + rows * (first[2] - box.low[2]);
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
