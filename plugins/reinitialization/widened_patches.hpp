/// What the methods share that redistance each patch alone, from a copy with a wide halo.
#pragma once

#include "thin_sheets.hpp"

#include <set>

namespace meniscus {

/// The widened copy of a patch may be several times its size. So among many droplets the shared batch is taken in up
/// to 16 parts, which all ranks cut at the same droplets.
inline std::vector<Batch> small_batches(LevelSets& level_sets) {
    std::vector<Batch> batches = level_sets.batches();
    std::span<Patch> shared = batches.back().patches;
    batches.pop_back();
    const std::size_t count = level_sets.listed().size();
    const std::size_t parts = std::clamp<std::size_t>(count / 64, 1, 16);
    for (std::size_t part = 1; part <= parts; ++part) {
        const auto is_in_part = [&](const Patch& patch) {
            return level_sets.row_of(patch.droplet) * parts < part * count;
        };
        const auto size = static_cast<std::size_t>(std::ranges::count_if(shared, is_in_part));
        batches.push_back({shared.first(size), true});
        shared = shared.subspan(size);
    }
    return batches;
}

/// Calls `method(patch, copy)` for the patches of the chosen droplets, with `halo(batch)` ghost cells in the
/// copy, and then refits.
template <class Halo, class Method>
void redistance_patches(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen, bool freezes_sheets,
                        Halo halo, Method method) {
    const auto is_chosen = [&](const Patch& patch) { return chosen.contains(patch.droplet); };
    for (const Batch& batch : small_batches(level_sets)) {
        if (!batch.shared && std::none_of(batch.patches.begin(), batch.patches.end(), is_chosen)) {
            continue;
        }
        const std::vector<ScalarField> copies = level_sets.widened(batch, halo(batch));
        for (std::size_t p = 0; p < copies.size(); ++p) {
            if (Patch& patch = batch.patches[p]; is_chosen(patch)) {
                method(patch, copies[p]);
                if (freezes_sheets) {
                    thin_sheets::freeze(copies[p], patch, grid.spacing());
                }
            }
        }
    }
    level_sets.refit();
}

} // namespace meniscus
