/// Filling the halos of patches from the other patches of their droplets.
#pragma once

#include "level_sets/wall_conditions.hpp"
#include "mesh/mpi.hpp"

#include <meniscus/level_sets.hpp>

#include <functional>

namespace meniscus {

/// The copies and messages that fill the halos of a batch to some width. It holds while the windows stay as they are.
class PatchHaloPlan {
public:
    /// Gives the array whose halo is to be filled, for a position in the batch.
    using Targets = std::function<ScalarField&(std::size_t)>;

    PatchHaloPlan(const Grid& grid, std::span<const Patch> batch, const ByDroplet<Window>& windows, int width,
                  bool halved);

    /// Sets the cells of the batch itself that inlets and solids decide. It comes before `run`.
    void fill_solids(std::span<Patch> batch, const WallConditions& walls, double band);
    /// Leaves the cells that no patch covers as they are. `band` clamps the values beyond walls.
    void run(std::span<const Patch> batch, const Targets& targets, const WallConditions& walls, double band);
    /// The same from any arrays, and without the cells beyond walls.
    void copy(const std::function<const ScalarField&(std::size_t)>& sources, const Targets& targets);
    /// Fills the halos of any arrays from those arrays, and beyond walls with mirror images.
    void mirror(const Targets& arrays);

private:
    /// A box of cells in the frame of one patch of the batch.
    struct Region {
        std::size_t patch;
        Box cells;
    };
    struct Copy {
        Region from;
        Region to;
    };
    struct Traffic {
        std::vector<Region> sent;
        std::vector<Region> received;
    };
    struct Ghosts {
        std::size_t patch;
        int axis;
        int end;
    };

    void plan_droplet(const Cutting& cutting, std::size_t first_patch);
    void plan_walls(const Patch& patch, std::size_t position);
    [[nodiscard]] Traffic& traffic_with(int rank);

    const Grid* grid_;
    int width_;
    std::vector<Copy> copies_;
    std::vector<Post> posts_;
    /// One for each post.
    std::vector<Traffic> traffic_;
    std::vector<Ghosts> ghosts_;
    /// By patch.
    std::vector<Window> windows_;
    std::vector<WallConditions::SolidFiller> solid_fillers_;
};

/// Copies the cells `from` of one array to the cells, as many, that begin at `to` in another.
void copy_cells(const ScalarField& source, const Box& from, ScalarField& target, const Cell& to);

} // namespace meniscus
