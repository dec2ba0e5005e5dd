#include "mesh/halo.hpp"

#include <meniscus/device.hpp>
#include <meniscus/error.hpp>
#include <meniscus/level_sets.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

/// Slabs spare the Poisson solver a transpose, so the last axis gets as many parts as leave them this thick.
constexpr int comfortable_thickness = 8;

/// The cells across the thinnest part.
int thickness(const Cell& cells, const Cell& split) {
    int least = std::numeric_limits<int>::max();
    for (int axis = 0; axis < 3; ++axis) {
        if (split[axis] > 1) {
            least = std::min(least, cells[axis] / split[axis]);
        }
    }
    return least;
}

Cell choose_split(const Problem& problem, int ranks) {
    const int last = problem.dimension - 1;
    Cell best{};
    int best_thickness = -1;
    for (int slabs = ranks; slabs >= 1; --slabs) {
        if (ranks % slabs != 0) {
            continue;
        }
        Cell split{1, 1, 1};
        split[last] = slabs;
        split[last - 1] = ranks / slabs;
        const int thinnest = std::min(thickness(problem.cells, split), comfortable_thickness);
        if (thinnest > best_thickness) {
            best = split;
            best_thickness = thinnest;
        }
    }
    return best;
}

Cell checked_split(const Problem& problem, int ranks, int halo, Cell split) {
    if (split == Cell{}) {
        split = choose_split(problem, ranks);
    }
    for (int& parts : split) {
        parts = std::max(parts, 1);
    }
    if (problem.dimension == 3 && split[0] > 1) {
        throw InputError("grid.ranks: a 3D grid is split along y and z only, so the first entry must be 1.");
    }
    if (const Index wanted = Index{split[0]} * split[1] * split[2]; wanted != ranks) {
        throw InputError(fmt::format("grid.ranks asks for {} ranks, but the run has {}.", wanted, ranks));
    }
    if (thickness(problem.cells, split) < halo) {
        throw InputError(fmt::format("The grid is too small for {} ranks: each needs at least {} cell(s) along every "
                                     "axis that is split. Use fewer ranks, or a count with two similar factors.",
                                     ranks, halo));
    }
    return split;
}

/// Moves the cuts to multiples of the greatest power of two that leaves the parts within 15% of even. The multigrid
/// for solids coarsens each part on its own that often, and needs to do so once.
void align_cuts(std::vector<int>& cuts, int halo) {
    const auto parts = static_cast<int>(cuts.size()) - 1;
    const double even = static_cast<double>(cuts.back()) / parts;
    for (int multiple = 32; multiple > 1; multiple /= 2) {
        std::vector<int> moved = cuts;
        bool fits = true;
        for (int part = 1; part <= parts; ++part) {
            moved[part] = part < parts ? multiple * static_cast<int>(std::lround(even * part / multiple)) : cuts.back();
            const int cells = moved[part] - moved[part - 1];
            fits = fits && (parts == 1 || cells >= halo) && (multiple == 2 || cells <= 1.15 * even);
        }
        if (fits) {
            cuts = moved;
            return;
        }
    }
    throw InputError(fmt::format("The grid is too small for so many ranks: beside solids each needs {} cells along "
                                 "every axis that is split. Use fewer ranks.",
                                 halo + halo % 2));
}

} // namespace

Grid::Grid(const Problem& problem, const Ranks& ranks, int halo, Cell split, const Device* device)
    : ranks_(ranks), whole_{{}, problem.cells}, origin_(problem.origin), spacing_(problem.spacing),
      boundaries_(device != nullptr ? &device->boundaries : nullptr),
      device_(device != nullptr && device->exists() ? device : nullptr),
      split_(checked_split(problem, ranks.count(), halo, split)) {
    place_ = {ranks.rank() % split_[0], ranks.rank() / split_[0] % split_[1], ranks.rank() / (split_[0] * split_[1])};
    Box local;
    for (int axis = 0; axis < 3; ++axis) {
        sides_[axis] = {problem.sides[axis][0].type, problem.sides[axis][1].type};
        for (int part = 0; part <= split_[axis]; ++part) {
            cuts_[axis].push_back(static_cast<int>(Index{problem.cells[axis]} * part / split_[axis]));
        }
        if (device != nullptr && device->obstructs()) {
            align_cuts(cuts_[axis], halo);
        }
        for (int side = 2 * axis; side < 2 * axis + 2 && device != nullptr; ++side) {
            slip_lengths_[side] = device->sides[side].slip_length / spacing_;
        }
        local.low[axis] = cuts_[axis][place_[axis]];
        local.high[axis] = cuts_[axis][place_[axis] + 1];
    }
    layout_ = Layout(local, problem.dimension, halo, lanes);
}

Grid Grid::coarsened(const Cell& cells, bool replicated) const {
    Grid coarse = *this;
    coarse.whole_.high = cells;
    coarse.device_ = nullptr;
    for (int side = 0; side < 6; ++side) {
        coarse.slip_lengths_[side] *= static_cast<double>(cells[side / 2]) / whole_.high[side / 2];
    }
    if (replicated) {
        coarse.ranks_ = Ranks();
        coarse.split_ = {1, 1, 1};
        coarse.place_ = {};
    }
    Box local;
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<int>& cuts = coarse.cuts_[axis];
        cuts.resize(coarse.split_[axis]);
        std::ranges::for_each(cuts, [](int& cut) { cut /= 2; });
        cuts.push_back(cells[axis]);
        local.low[axis] = cuts[coarse.place_[axis]];
        local.high[axis] = cuts[coarse.place_[axis] + 1];
    }
    coarse.layout_ = Layout(local, dimension(), layout_.halo(), lanes);
    return coarse;
}

Box Grid::inner_faces(int axis) const {
    Box faces = local();
    if (!periodic(axis)) {
        faces.high[axis] = std::min(faces.high[axis], whole_.high[axis] - 1);
    }
    return faces;
}

void Grid::exchange(ScalarField& field, int reach) const {
    fill_halo(*this, field, reach, Walls::mirrored);
}

} // namespace meniscus
