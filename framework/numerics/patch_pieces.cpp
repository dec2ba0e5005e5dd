#include "patch_pieces.hpp"

namespace meniscus::numerics {
namespace {

/// The runs are disjoint sets whose links all lead to earlier runs, so a set's root is its first.
int root_of(std::vector<Run>& runs, int run) {
    while (runs[run].piece != run) {
        run = runs[run].piece = runs[runs[run].piece].piece;
    }
    return run;
}

/// Joins the last run to those from `begin` to `end` that it touches, also by a corner.
void join_last(std::vector<Run>& runs, int begin, int end) {
    const int last = static_cast<int>(runs.size()) - 1;
    const int low = runs[last].first[0];
    for (int other = begin; other < end && runs[other].first[0] <= low + runs[last].length; ++other) {
        if (runs[other].first[0] + runs[other].length >= low) {
            const int a = root_of(runs, last);
            const int b = root_of(runs, other);
            runs[std::max(a, b)].piece = std::min(a, b);
        }
    }
}

} // namespace

std::vector<Run> find_runs(const Patch& patch, const Box& box) {
    std::vector<Run> runs;
    // The first run of each row.
    std::vector<int> starts;
    const int rows = box.extent(1);
    for_each_row(box, [&](const Cell& first, int length) {
        const int row = static_cast<int>(starts.size());
        starts.push_back(static_cast<int>(runs.size()));
        const int below = first[1] > box.low[1] ? 1 : 0;
        const int above = first[1] + 1 < box.high[1] ? 1 : 0;
        const double* const phi = &patch.phi.at(first);
        for (int i = 0; i < length; ++i) {
            const int begin = i;
            while (i < length && phi[i] < 0) {
                ++i;
            }
            if (i == begin) {
                continue;
            }
            runs.push_back({{first[0] + begin, first[1], first[2]}, i - begin, static_cast<int>(runs.size())});
            join_last(runs, starts[row - below], starts[row]);
            for (int other = row - rows - below; row >= rows && other <= row - rows + above; ++other) {
                join_last(runs, starts[other], starts[other + 1]);
            }
        }
    });
    for (Run& run : runs) {
        run.piece = runs[run.piece].piece;
    }
    return runs;
}

} // namespace meniscus::numerics
