/// All that the level sets know of walls, solids and openings.
#pragma once

#include "level_sets/window.hpp"

#include <meniscus/level_sets.hpp>

#include <functional>

namespace meniscus {

/// `band` is the value at which phi is clamped.
class WallConditions {
public:
    using SolidFiller = std::function<void(ScalarField& phi, double band)>;

    virtual ~WallConditions() = default;

    [[nodiscard]] virtual bool has_solids() const = 0;
    /// The walls that a patch's droplet touches, and may wet.
    [[nodiscard]] virtual Ties walls_touched(const Patch& patch) const = 0;

    /// Keeps the cells against the openings that feed a droplet inside it.
    virtual void cover_inlets(const Window& window, Patch& patch) const = 0;
    /// What sets a patch's cells in the solids from those in the fluid, its halo's too, while the window stays as it
    /// is.
    [[nodiscard]] virtual SolidFiller plan_solids(const Window& window, const Patch& patch) const = 0;
    /// Sets the ghost cells beyond a side that lie in a halo of `width`.
    virtual void fill_side(const Window& window, int side, int width, double band, ScalarField& phi) const = 0;
};

} // namespace meniscus
