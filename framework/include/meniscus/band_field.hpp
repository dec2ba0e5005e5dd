/// A quantity that each droplet carries on its own surface, such as a surfactant.
#pragma once

#include <meniscus/level_sets.hpp>

namespace meniscus {

/// One number in each cell of each patch, under the index that phi has there, and zero at first. Two droplets that
/// touch share none. A stage changes it in the band alone; `numerics::SurfaceAdvection` moves it with the surface.
///
/// The core takes it along as windows move between ranks, and puts it into checkpoints. A piece that splits off has its
/// parent's values, a merged droplet has in each cell those of the nearer surface, and one that enters has zeros.
class BandField {
public:
    /// The widest reach of a port.
    static constexpr int halo = 3;

    /// For the core, and no part of the SDK.
    BandField(LevelSets::Store& store, std::size_t number) : store_(&store), number_(number) {}

    /// The values on one of `LevelSets::patches`. They last until the next refit.
    [[nodiscard]] ScalarField& operator[](const Patch& patch);
    [[nodiscard]] const ScalarField& operator[](const Patch& patch) const;

    /// Those of the level sets, for a stage that only reads them.
    [[nodiscard]] std::vector<Batch> batches() const;
    /// Fills the halos of a batch, as `LevelSets::exchange` does. Beyond a boundary the values are mirrored.
    void exchange(const Batch& batch);

    /// For the core.
    [[nodiscard]] LevelSets::Store& store() const { return *store_; }

private:
    LevelSets::Store* store_;
    std::size_t number_;
};

} // namespace meniscus
