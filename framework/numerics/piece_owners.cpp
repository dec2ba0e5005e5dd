/// Sharing a level set's band out among its pieces.
#include <meniscus/numerics/pieces.hpp>
#include <meniscus/numerics/wetting.hpp>

namespace meniscus::numerics {
namespace {

/// A cell with no owner yet, and the neighbour whose owner it is to have.
struct Descent {
    double* owner;
    const double* downhill;
};

/// The index of a cell's lowest neighbour, or its own. Halfway between two equal pieces, the margin keeps round-off
/// from choosing.
Index downhill_of(const Grid& grid, const Patch& patch, const Cell& cell, Index index) {
    Index lowest = index;
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        const int axis = side / 2;
        const int step = 2 * (side % 2) - 1;
        const Index next = index + step * patch.strides()[axis];
        const bool exists =
            grid.periodic(axis) || (cell[axis] + step >= 0 && cell[axis] + step < grid.whole().high[axis]);
        lowest = exists && patch.phi[next] < patch.phi[lowest] - 1e-6 * grid.spacing() ? next : lowest;
    }
    return lowest;
}

} // namespace

// Each cell's way down is fixed, so the result does not depend on the order in which the owners spread.
void Pieces::find_owners() {
    std::vector<Descent> open;
    for (auto& [droplet, fields] : owners_) {
        std::vector<double>& deep = deep_cells_[droplet];
        const std::span<const Patch> patches = level_sets_->patches_of(droplet);
        for (std::size_t p = 0; p < patches.size(); ++p) {
            double* const owner = fields[p].data();
            for_each_in(patches[p].band, [&](BandCell cell) {
                const Index i = cell.index;
                if (owner[i] >= 0) {
                    deep[static_cast<std::size_t>(owner[i])] -= 1;
                } else {
                    open.push_back({owner + i, owner + downhill_of(*grid_, patches[p], cell.cell(), i)});
                }
            });
        }
    }
    const auto settles = [](const Descent& descent) { return (*descent.owner = *descent.downhill) >= 0; };
    for (bool spreading = !several_.empty(); spreading;) {
        for (auto& [droplet, fields] : owners_) {
            level_sets_->exchange(droplet, fields);
        }
        spreading = grid_->ranks().any(std::erase_if(open, settles) > 0);
    }
}

ByDroplet<std::vector<Cut>> Pieces::cuts() const {
    // No cell is cut this far from the interface, unless phi is three times too steep.
    const double far = 3 * grid_->spacing();
    std::vector<double> sums;
    for (const auto& [droplet, pieces] : several_) {
        std::vector<Cut> own(pieces.size() + 1, Cut{0, 0});
        const std::span<const Patch> patches = level_sets_->patches_of(droplet);
        for (std::size_t p = 0; p < patches.size(); ++p) {
            const Patch& patch = patches[p];
            const ScalarField& owner = owners_.at(droplet)[p];
            for_each_in(patch.band, [&](BandCell cell) {
                const Index i = cell.index;
                const double* const phi = &patch.phi[i];
                Cut cut{*phi < 0 ? 1.0 : 0.0, 0};
                if (std::abs(*phi) < far) {
                    cut = with_dimension(grid_->dimension(), [&](auto d) { return cut_cell<d>(phi, patch.strides()); });
                }
                Cut& sum = owner[i] < 0 ? own.back() : own[static_cast<std::size_t>(owner[i])];
                sum = {sum.fraction + cut.fraction, sum.response + cut.response};
            });
            for_each_cut_in_solids(*grid_, patch, [&](const Cell& cell, const Cut& cut) {
                // Beyond the band a cell that is inside has no owner, and counts with the first piece.
                const double piece = owner.at(cell) < 0 && cut.response == 0 ? 0 : owner.at(cell);
                Cut& sum = piece < 0 ? own.back() : own[static_cast<std::size_t>(piece)];
                sum = {sum.fraction - cut.fraction, sum.response - cut.response};
            });
        }
        for (std::size_t n = 0; n < own.size(); ++n) {
            const double deep = n < pieces.size() && !patches.empty() ? deep_cells_.at(droplet)[n] : 0;
            sums.insert(sums.end(), {own[n].fraction + deep, own[n].response});
        }
    }
    grid_->ranks().sum(sums);

    ByDroplet<std::vector<Cut>> cuts;
    const double* next = sums.data();
    for (const auto& [droplet, pieces] : several_) {
        for (std::size_t n = 0; n <= pieces.size(); ++n, next += 2) {
            cuts[droplet].push_back({next[0], next[1]});
        }
    }
    return cuts;
}

} // namespace meniscus::numerics
