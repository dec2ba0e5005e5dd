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
std::vector<Pair> overlapping_pairs(const std::vector<Piece>& pieces, int bin) {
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

    std::vector<Pair> pairs;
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

Box LevelSets::Store::bounds(const Patch& patch, int cells) const {
    const Box unwrapped = windows_.at(patch.droplet).bounds(cells, grid_->dimension());
    return intersection(unwrapped.shifted({-patch.unwrap[0], -patch.unwrap[1], -patch.unwrap[2]}), patch.box());
}

const LevelSets::Neighbours& LevelSets::Store::neighbours(double distance) {
    // A distance of a whole number of cells must give the same reach in any units.
    const int cells = static_cast<int>(std::ceil(distance / grid_->spacing() - 1e-6));
    const auto [found, is_new] = neighbours_.try_emplace(cells);
    Neighbours& result = found->second;
    if (!is_new || windows_.size() < 2) {
        return result;
    }

    std::vector<Piece> pieces;
    double extents = 0;
    for (const int droplet : held_) {
        const Box box = windows_.at(droplet).bounds(cells, grid_->dimension());
        const Cutting cutting(*grid_, box);
        for_each_in(cutting.pieces(), [&](const Cell& piece) { pieces.push_back({droplet, cutting.box(piece)}); });
        extents += std::max({box.extent(0), box.extent(1), box.extent(2)});
    }
    result.pairs = overlapping_pairs(pieces, 1 + static_cast<int>(extents / static_cast<double>(windows_.size())));

    std::vector<Box> near_cells;
    near_cells.reserve(patches_.size());
    for (const Patch& patch : patches_) {
        near_cells.push_back(bounds(patch, cells));
    }
    for (std::size_t pair = 0; pair < result.pairs.size(); ++pair) {
        const Range& firsts = by_droplet_.at(result.pairs[pair][0]);
        const Range& seconds = by_droplet_.at(result.pairs[pair][1]);
        for (std::size_t first = firsts.begin; first < firsts.end; ++first) {
            for (std::size_t second = seconds.begin; second < seconds.end; ++second) {
                const Box common = intersection(near_cells[first], near_cells[second]);
                if (!common.empty()) {
                    result.encounters.push_back({pair, first, second, common});
                }
            }
        }
    }
    return result;
}

} // namespace meniscus
