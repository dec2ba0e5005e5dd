/// The velocity, the droplets and the other fields of a checkpoint, interpolated for another grid.
#pragma once

#include "input/document.hpp"
#include "pipeline/earlier_state.hpp"
#include "run/checkpoint.hpp"

namespace meniscus {

struct StoredDroplet {
    /// Its place in the checkpoint's lists, and its number there.
    std::size_t row = 0;
    int number = 0;
    /// Moved by whole periods, so that the droplet's middle is in the box.
    Window window;
};

struct StoredRun {
    Checkpoint checkpoint;
    /// Its grid, boundaries and device.
    Pipeline setting;
    /// That section of its pipeline.
    Node stages;
    std::vector<StoredDroplet> droplets;
};

/// Those that have not vanished, in the order of their numbers.
[[nodiscard]] std::vector<StoredDroplet> stored_droplets(const Checkpoint& checkpoint, const Problem& domain);

[[nodiscard]] std::array<Vector, 2> corners_of(const StoredDroplet& droplet, const Problem& domain);

/// Each rank builds all of that run's solids, and reads the whole of each droplet that is near its cells.
/// `run` must outlive the result.
[[nodiscard]] std::unique_ptr<EarlierState> load_state(const StoredRun& run, const Catalog& catalog, const Grid& grid,
                                                       double band);

} // namespace meniscus
