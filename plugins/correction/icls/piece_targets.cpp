#include "piece_targets.hpp"

#include <tuple>

namespace meniscus::icls {
namespace {

constexpr std::size_t record_width = 8;

/// `b` less `a`, to the nearest periodic image.
double apart(const Grid& grid, int axis, double a, double b) {
    return grid.periodic(axis) ? std::remainder(b - a, grid.whole().high[axis]) : b - a;
}

/// The most cells that a side of a box has moved.
double displacement(const Grid& grid, const Box& a, const Box& b) {
    double most = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        // A box that fills the period has no sides there.
        if (std::min(a.extent(axis), b.extent(axis)) < grid.whole().high[axis]) {
            most = std::max({most, std::abs(apart(grid, axis, a.low[axis], b.low[axis])),
                             std::abs(apart(grid, axis, a.high[axis], b.high[axis]))});
        }
    }
    return most;
}

bool are_within(const Grid& grid, const Box& a, const Box& b, double reach) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double centres =
            apart(grid, axis, 0.5 * (a.low[axis] + a.high[axis]), 0.5 * (b.low[axis] + b.high[axis]));
        if (std::abs(centres) > 0.5 * (a.extent(axis) + b.extent(axis)) + reach) {
            return false;
        }
    }
    return true;
}

/// For each piece, the position of the old one that it was, or -1. Adds the boxes of those left over to `unmatched`.
std::vector<int> match(const Grid& grid, const std::vector<SizedPiece>& old, const std::vector<SizedPiece>& pieces,
                       double reach, std::vector<Box>& unmatched) {
    // A tenth of the volume counts as a cell. The cost is rounded, so that equal pieces go by their order.
    std::vector<std::tuple<long, int, int>> candidates;
    for (int n = 0; n < std::ssize(pieces); ++n) {
        for (int m = 0; m < std::ssize(old); ++m) {
            const double moved = displacement(grid, old[m].cells, pieces[n].cells);
            const double change = std::abs(pieces[n].volume / old[m].volume - 1);
            if (moved <= reach && change < 0.3) {
                candidates.emplace_back(std::lround(100 * (moved + 10 * change)), n, m);
            }
        }
    }
    std::ranges::sort(candidates);
    std::vector<int> was(pieces.size(), -1);
    std::vector<bool> found(old.size());
    for (const auto& [cost, n, m] : candidates) {
        if (was[n] < 0 && !found[m]) {
            was[n] = m;
            found[m] = true;
        }
    }
    for (std::size_t n = 0; n < pieces.size(); ++n) {
        if (was[n] < 0) {
            unmatched.push_back(pieces[n].cells);
        }
    }
    for (std::size_t m = 0; m < old.size(); ++m) {
        if (!found[m]) {
            unmatched.push_back(old[m].cells);
        }
    }
    return was;
}

} // namespace

void PieceTargets::keep(const Setup& setup) {
    setup.keep("pieces", records_);
    setup.keep("pieces_travel", travel_);
}

std::vector<SizedPiece> PieceTargets::known(int droplet) const {
    std::vector<SizedPiece> pieces;
    for (std::size_t n = 0; n < records_.size(); n += record_width) {
        const auto whole = [&](std::size_t k) { return static_cast<int>(records_[n + k]); };
        if (whole(0) == droplet) {
            pieces.push_back({{{whole(1), whole(2), whole(3)}, {whole(4), whole(5), whole(6)}}, records_[n + 7]});
        }
    }
    return pieces;
}

void PieceTargets::assign(const Grid& grid, double travel, int droplet, double total,
                          std::vector<SizedPiece>& pieces) const {
    // A box moves by whole cells, so two are added. The margin keeps round-off from deciding.
    constexpr double margin = 0.0137;
    const double reach = std::floor((travel - travel_) / grid.spacing() + (2 + margin));
    const std::vector<SizedPiece> old = known(droplet);
    std::vector<Box> unmatched;
    const std::vector<int> was = match(grid, old, pieces, reach, unmatched);

    std::size_t taker = 0;
    for (std::size_t n = 1; n < pieces.size(); ++n) {
        const bool first = std::pair(reaches_open_side(grid, pieces[n].cells), pieces[n].volume) >
                           std::pair(reaches_open_side(grid, pieces[taker].cells), (1 + 1e-6) * pieces[taker].volume);
        taker = first ? n : taker;
    }
    for (std::size_t n = 0; n < pieces.size(); ++n) {
        SizedPiece& piece = pieces[n];
        const auto is_near = [&](const Box& other) { return are_within(grid, piece.cells, other, reach); };
        if (n != taker) {
            const bool is_same =
                was[n] >= 0 && !reaches_open_side(grid, piece.cells) && std::ranges::none_of(unmatched, is_near);
            piece.volume = is_same ? old[was[n]].volume : piece.volume;
            total -= piece.volume;
        }
    }
    pieces[taker].volume = std::max(total, 0.5 * pieces[taker].volume);
}

void PieceTargets::remember(double travel, const ByDroplet<std::vector<SizedPiece>>& targets) {
    travel_ = travel;
    records_.clear();
    for (const auto& [droplet, pieces] : targets) {
        for (const auto& [cells, volume] : pieces) {
            records_.push_back(droplet);
            records_.insert(records_.end(), cells.low.begin(), cells.low.end());
            records_.insert(records_.end(), cells.high.begin(), cells.high.end());
            records_.push_back(volume);
        }
    }
}

} // namespace meniscus::icls
