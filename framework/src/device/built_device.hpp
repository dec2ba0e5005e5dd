/// A pipeline's device, laid on the grid.
#pragma once

#include "device/clearances.hpp"
#include "device/columns.hpp"
#include "device/section.hpp"
#include "mesh/halo.hpp"

#include <meniscus/internal/schedule.hpp>

namespace meniscus {

class BuiltDevice : public Device {
public:
    /// Takes what the pipeline states, which must outlive it.
    explicit BuiltDevice(const DeviceEntry& entry);

    /// Finds all the rest. `range` is how far the distance is needed. All ranks call it. Throws InputError.
    void build(const Grid& grid, const Problem& problem, const std::vector<InitialShape>& channel_shapes,
               const std::vector<InitialShape>& solid_shapes, double range, std::vector<std::string>& warnings);

    /// The memory that it takes, in fields of one number a cell.
    [[nodiscard]] double fields(int dimension) const {
        return (has_faces() ? dimension + 1 : 0) + (has_solids() ? 4 : 0);
    }

    // The velocity's boundary conditions, in velocity.cpp.

    /// Follows the conditions of a side's own kind: closes the faces that solids cover, and sets those of openings.
    void impose(const Grid& grid, ScalarField& normal, const Wall& wall, double time) const;
    /// Gives the closed faces between cells the solids' velocity.
    void close_walls(const Grid& grid, VectorField& velocity, double time);
    /// Adds to the outflow of each component what lets as much leave it as enters. Returns a sentence if some component
    /// has no way out. The faces on the boundaries must be set.
    [[nodiscard]] std::optional<std::string> balance(const Grid& grid, VectorField& velocity) const;
    /// The greatest speed that an opening or a solid imposes on this rank at a time.
    [[nodiscard]] double greatest_speed(const Grid& grid, double time) const;

    // For the level sets.

    /// The first shape of an opening's droplet: a rounded slab on it.
    [[nodiscard]] InitialShape cap(const Grid& grid, std::size_t opening) const;
    /// The middle of the face of an opening that is furthest from its rim.
    [[nodiscard]] Vector middle(const Grid& grid, std::size_t opening) const;
    [[nodiscard]] double rim_at(const Opening& opening, const Cell& cell) const {
        return sections[&opening - openings.data()].rim.at(in_plane(opening.side, cell));
    }

    /// By opening.
    std::vector<device::Section> sections;
    std::vector<detail::Schedule> schedules;
    device::Columns columns;
    device::Clearances clearances;

    /// The cell against a side that is in line with a cell, or nearest to that.
    [[nodiscard]] Cell in_plane(int side, Cell cell) const;

private:
    /// A closed face that moves with its solid.
    struct SlidingFace {
        Cell cell;
        int solid;
        double velocity;
    };

    void find_distance(const Grid& grid, const device::WallPoints& points, int cells);
    void find_sliding_faces(const Grid& grid);
    void add_openings(const Grid& grid, const device::WallPoints* points);
    void straighten(const Grid& grid, const Opening& opening);
    void finish_openings(const Grid& grid, const Problem& problem, std::vector<std::string>& warnings);
    void check_paths(const Grid& grid);

    const DeviceEntry& entry_;
    Cell cells_{};
    std::array<std::vector<SlidingFace>, 3> sliding_;
    std::optional<double> sliding_time_;
    /// By opening: the pockets that it leads into.
    std::vector<std::set<int>> pockets_;
};

/// The core's view of `Grid::device`.
[[nodiscard]] inline const BuiltDevice* built_device(const Grid& grid) {
    return static_cast<const BuiltDevice*>(grid.device()); // NOLINT(*-static-cast-downcast): the core makes no other.
}

/// Times from the start of a run to its end. Their number is prime, so that they fall in step with no periodic motion.
[[nodiscard]] inline std::vector<double> times_in(const Problem& problem) {
    constexpr int samples = 61;
    std::vector<double> times;
    for (int sample = 0; sample <= samples; ++sample) {
        times.push_back(problem.end_time * sample / samples);
    }
    return times;
}

} // namespace meniscus
