/// The films of ambient fluid between droplets that are close, and between droplets and walls.
#pragma once

#include <meniscus/level_sets.hpp>

#include <functional>

namespace meniscus::numerics {

/// 1 << lane. A shift in its place would bring in a 32-bit count, with which a loop over the lanes stays scalar.
inline constexpr std::array<std::uint64_t, lanes> bit_of_lane{1, 2, 4, 8, 16, 32, 64, 128};

/// Which sides of the box bound films. A side to which a droplet is attached never does, for that droplet.
enum class Walls {
    none,
    no_slip,
    closed ///< All that a droplet cannot pass: no-slip walls, symmetry planes and inflows.
};

/// Which films are wanted, and how much of each.
struct FilmRange {
    /// Films that are nowhere thinner than this may be passed over.
    double gap;
    /// The cells this near to both surfaces are covered. It is cut to the band's width.
    double distance;

    /// What `Films::gaps` needs.
    [[nodiscard]] static FilmRange for_gaps(double cap, double spacing) { return {cap, 0.5 * cap + 1.5 * spacing}; }
};

/// The distance from one of a film's two surfaces, seen from a cell.
struct Distance {
    const double* at;
    const Strides* strides;

    [[nodiscard]] double here() const { return *at; }
    /// In the next cell up along an axis.
    [[nodiscard]] double above(int axis) const { return at[(*strides)[axis]]; }
};

/// A cell of this rank in or beside a film.
struct FilmCell {
    std::size_t film;
    Index grid_index;
    /// The positions in `LevelSets::patches` of the two droplets' patches. For a wall, the second is `Films::wall`.
    std::array<int, 2> patches;
    std::array<Distance, 2> phi;
};

/// Finds the films, at a cost in proportion to their number. A wall counts as a droplet that fills the space behind it.
/// It is valid until the windows of the level sets move.
class Films {
public:
    static constexpr int wall = -1;

    Films(const Grid& grid, const LevelSets& level_sets, const FilmRange& range, Walls walls = Walls::none);

    /// The numbers of each film's droplets; for a wall, the second is `wall`. The list is the same on every rank.
    [[nodiscard]] const std::vector<std::array<int, 2>>& pairs() const { return pairs_; }

    /// Calls `body` with the cells, a few hundred at a time, where both distances are under the one covered and their
    /// sum is under `thickness`.
    void for_each(double thickness, const std::function<void(std::span<const FilmCell>)>& body) const;

    /// The least thickness of each film, or `cap` if that is less; negative where droplets overlap. It is continuous in
    /// phi and right to a few hundredths of a cell. It takes one reduction, and needs a reach of 2 and that the films
    /// cover `FilmRange::for_gaps(cap)`.
    [[nodiscard]] std::vector<double> gaps(double cap) const;

private:
    /// An array whose entry for a cell is `data[origin + cell . strides]`.
    struct Surface {
        int patch;
        const double* data;
        Index origin;
        Strides strides;

        [[nodiscard]] const double* at(const Cell& cell) const {
            return data + (origin + cell[0] * strides[0] + cell[1] * strides[1] + cell[2] * strides[2]);
        }
    };

    /// A box of this rank's cells in one film.
    struct Part {
        std::size_t film;
        std::array<Surface, 2> surfaces;
        Box box;
    };

    [[nodiscard]] static Surface surface_of(std::span<const Patch> patches, std::size_t patch);
    [[nodiscard]] Surface surface_of_wall(int axis, int end, const Box& slab);
    void add_wall(const LevelSets& level_sets, int axis, int end);
    void collect(const Part& part, double thickness, std::vector<FilmCell>& cells) const;

    const Grid* grid_;
    double distance_;
    std::vector<std::array<int, 2>> pairs_;
    std::vector<Part> parts_;
    /// The distances from each wall, in the rows beside it.
    std::vector<ScalarField> wall_distances_;
};

/// For each droplet, the greatest ||grad phi| - 1| in its films with other droplets and with no-slip walls. It takes
/// one reduction, and needs a reach of 1.
[[nodiscard]] std::vector<double> slope_errors_in_films(const Grid& grid, const LevelSets& level_sets);

} // namespace meniscus::numerics
