/// Continuing a level set into walls, so that it meets them at their contact angles.
///
/// Along a wall's normal, at the height t, the distance from a sphere of curvature k has the form
///
///     F(t) = phi + k phi^2 / 2 = F(0) + s t + k t^2 / 2,
///
/// and on every such line s = cos(theta) + kappa F(0), where kappa is the wall's own curvature. So ghost values from
/// this form leave a spherical cap at rest, at any angle and any tilt of the wall. Near a contact line s has that
/// value. Further away it comes from two probes in the fluid, so that a wall neither draws a droplet from afar nor
/// bends one that passes.
#pragma once

#include "device/columns.hpp"
#include "level_sets/window.hpp"

#include <meniscus/level_sets.hpp>

namespace meniscus {

/// In degrees. `wall` is numbered as in Device.
[[nodiscard]] double angle_of(const Device& device, const Window& window, int wall);

/// Whether a side's ghost cells follow the rule above. The others mirror phi or continue it linearly.
[[nodiscard]] bool has_contact_rule(const Grid& grid, const Window& window, int side);

/// Sets `layers` ghost cells beyond some cells against a side, by the rule above.
void fill_contact_ghosts(const Grid& grid, const Window& window, int side, const Box& cells, int layers, double band,
                         ScalarField& phi);

/// Overwrites those that lie beyond openings.
void fill_opening_ghosts(const Grid& grid, const Window& window, int side, const Box& cells, int layers, double band,
                         ScalarField& phi);

/// Keeps the cells against the openings that feed a droplet inside it.
void cover_inlets(const Grid& grid, const Window& window, Patch& patch);

/// A patch's ghost cells in the solids. It holds while the window stays as it is.
class SolidGhosts {
public:
    SolidGhosts(const Grid& grid, const Window& window, const Patch& patch);

    /// Reads the fluid's cells alone, as far as `device::column_reach`.
    void fill(ScalarField& phi, double band) const;

private:
    struct Term {
        Index index;
        double weight;
    };
    struct Ghost {
        Index index;
        /// In cells.
        double depth;
    };
    struct Line {
        const device::Column* column;
        double cosine;
        /// Where its terms for each probe, and its ghost cells, end.
        std::array<std::size_t, 2> terms_end;
        std::size_t ghosts_end;
    };

    int dimension_;
    double spacing_;
    std::vector<Line> lines_;
    std::vector<Term> terms_;
    std::vector<Ghost> ghosts_;
    /// The first and the last but one of each run of cells that lie deeper.
    std::vector<std::array<Index, 2>> deep_;
};

} // namespace meniscus
