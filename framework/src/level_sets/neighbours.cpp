/// Finding the droplets that are close, through a spatial hash of their windows.
#include "level_sets/store.hpp"

#include <cmath>

namespace meniscus {
namespace {

struct Piece {
    int droplet;
    Box box;
};

/// The pairs of droplets with pieces that overlap. Each piece is entered in the bins that it covers, which are about
/// as large as a piece, so the cost is in proportion to the droplets.
std::vector<std::array<int, 2>> overlapping_pairs(const std::vector<Piece>& pieces, int bin) {
    std::vector<std::pair<Cell, const Piece*>> entries;
    for (const Piece& piece : pieces) {
        Box bins;
        for (int axis = 0; axis < 3; ++axis) {
            bins.low[axis] = piece.box.low[axis] / bin;
            bins.high[axis] = (piece.box.high[axis] - 1) / bin + 1;
        }
        for_each_in(bins, [&](const Cell& place) { entries.emplace_back(place, &piece); });
    }
    std::ranges::sort(entries);

    std::vector<std::array<int, 2>> pairs;
    for (auto a = entries.begin(); a != entries.end(); ++a) {
        for (auto b = a + 1; b != entries.end() && b->first == a->first; ++b) {
            if (a->second->droplet != b->second->droplet && !intersection(a->second->box, b->second->box).empty()) {
                pairs.push_back({a->second->droplet, b->second->droplet});
            }
        }
    }
    std::ranges::sort(pairs);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

} // namespace

Box LevelSets::Store::bounds(int droplet, int cells) const {
    const Window& window = windows_[droplet];
    // The interface lies less than a cell beyond the last cell inside, and moves less than a cell between refits.
    return window.inside.empty() ? Box{} : intersection(window.inside.grown(cells + 1, grid_->dimension()), window.box);
}

const Neighbours& LevelSets::Store::neighbours(double distance) {
    // A distance of a whole number of cells must give the same reach in any units.
    const int cells = static_cast<int>(std::ceil(distance / grid_->spacing() - 1e-6));
    const auto [found, is_new] = neighbours_.try_emplace(cells);
    Neighbours& result = found->second;
    if (!is_new || windows_.size() < 2) {
        return result;
    }

    std::vector<Piece> pieces;
    double extents = 0;
    for (int droplet = 0; droplet < static_cast<int>(windows_.size()); ++droplet) {
        const Box box = bounds(droplet, cells);
        const Cutting cutting(*grid_, box);
        for_each_in(cutting.pieces(), [&](const Cell& piece) { pieces.push_back({droplet, cutting.box(piece)}); });
        extents += std::max({box.extent(0), box.extent(1), box.extent(2)});
    }
    result.pairs = overlapping_pairs(pieces, 1 + static_cast<int>(extents / static_cast<double>(windows_.size())));

    const auto near_cells = [&](std::size_t position) {
        const Patch& patch = patches_[position];
        const Cell back{-patch.unwrap[0], -patch.unwrap[1], -patch.unwrap[2]};
        return intersection(bounds(patch.droplet, cells).shifted(back), patch.box());
    };
    for (std::size_t pair = 0; pair < result.pairs.size(); ++pair) {
        const Range& firsts = by_droplet_[result.pairs[pair][0]];
        const Range& seconds = by_droplet_[result.pairs[pair][1]];
        for (std::size_t first = firsts.begin; first < firsts.end; ++first) {
            for (std::size_t second = seconds.begin; second < seconds.end; ++second) {
                const Box common = intersection(near_cells(first), near_cells(second));
                if (!common.empty()) {
                    result.encounters.push_back({pair, first, second, common});
                }
            }
        }
    }
    return result;
}

} // namespace meniscus
