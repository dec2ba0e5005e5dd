/// What stands behind LevelSets.
#pragma once

#include "core/state.hpp"
#include "level_sets/halo_plan.hpp"

#include <map>
#include <utility>

namespace meniscus {

class LevelSets::Store {
public:
    struct Options {
        double band = 0;
        int halo = 3;
        /// Cuts every window through its droplet, so that a stencil that reads too far does so on one rank too.
        bool halved = false;
    };

    /// Every cell starts outside, and the bands are empty.
    Store(const Grid& grid, const Options& options, std::vector<Window> windows);

    [[nodiscard]] const Grid& grid() const { return *grid_; }
    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] const std::vector<Window>& windows() const { return windows_; }
    [[nodiscard]] std::span<Patch> patches() { return patches_; }
    [[nodiscard]] std::span<Patch> patches_of(int droplet);
    [[nodiscard]] std::vector<Batch> batches();
    [[nodiscard]] double travel() const { return travel_; }

    void exchange(const Batch& batch);
    void exchange_all();
    [[nodiscard]] std::vector<ScalarField> widened(const Batch& batch, int halo) const;

    /// Attaches each droplet to the sides that it touches now, and to those in `always`.
    void attach(unsigned always);

    void refit();
    /// What has happened to droplets that the user should know of, since this was last called.
    [[nodiscard]] std::vector<std::string> take_news() { return std::exchange(news_, {}); }
    /// Notes that the flow has moved this far, and refits if the interfaces may be nearing the edge of their bands.
    void moved(double distance);

    /// The part of a window that may be within `cells` cells of the droplet before the next refit.
    [[nodiscard]] Box bounds(int droplet, int cells) const;
    [[nodiscard]] const Neighbours& neighbours(double distance);

    /// Remembers the values in the bands, until `restore` puts them back. In between, the bands cannot be refitted.
    void remember();
    void restore();

    void save(StateWriter& writer, const std::string& name) const;
    /// If the options ask for a wider band than was stored, as a stage that was added may, the distances are found
    /// anew.
    [[nodiscard]] static LevelSets load(StateReader& reader, const std::string& name, const Grid& grid,
                                        Options options);

private:
    struct Range {
        std::size_t begin = 0;
        std::size_t end = 0;
    };

    /// Makes new patches for the windows that have moved, with the values of the old patches where they overlap.
    void cut_patches(const std::vector<bool>& moved);
    /// Says which windows it has moved.
    [[nodiscard]] std::vector<bool> fit_windows();

    const Grid* grid_;
    Options options_;
    std::vector<Window> windows_;

    /// Those of droplets that lie wholly on this rank, then those of shared ones.
    std::vector<Patch> patches_;
    std::vector<Range> by_droplet_;
    std::vector<Range> by_batch_;
    /// By the batch's first patch.
    std::map<const Patch*, PatchHaloPlan> plans_;
    std::map<int, Neighbours> neighbours_;

    std::vector<std::string> news_;
    double travel_ = 0;
    double travel_at_refit_ = 0;
    std::optional<std::vector<double>> remembered_;
};

/// Adds the spans for a run of band cells along a row.
void add_spans(const Grid& grid, Patch& patch, Cell first, int length);

} // namespace meniscus
