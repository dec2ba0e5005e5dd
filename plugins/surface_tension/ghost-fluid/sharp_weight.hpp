/// The weight of a sharp interface, where walls have contact angles.
///
/// Momentum takes the weight of the smoothed density. No pressure balances that along a curved interface, so a layer of
/// gas that is as heavy as the liquid pours down a meniscus for ever, and drags its contact line. With the share theta
/// of the line between two centres that lies in droplets, the jump
///
///     J = (rho_ambient + theta (rho_droplet - rho_ambient) - rho_face) g h
///
/// makes any hydrostatic shape exact. Elsewhere the smoothed weight stays, since it makes a free fall exact.
/// A density with values on faces carries its own weight there, and gets no jump.
#pragma once

#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/wetting.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::tension {

class SharpWeight {
public:
    static void describe(Description& d) { d.reads(fields::density, Reach{1}).optional().with_faces(); }

    /// Needs two layers of the level sets' ghost cells.
    void add(Step& step) {
        const Grid& grid = step.grid();
        if (!numerics::has_contact_angles(grid) || !step.has(fields::density) ||
            step.read(fields::density).has_faces()) {
            return;
        }
        const Fluids& fluids = step.problem().fluids.value();
        const double contrast = fluids.droplet.density - fluids.ambient.density;
        const loops::FaceView rho = step.read(fields::density).on_faces();
        JumpField& jumps = step.write(fields::jump);
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            const double g = step.problem().gravity[axis];
            if (g == 0 || contrast == 0) {
                continue;
            }
            find_shares(grid, step.read(fields::level_set), axis);
            for (auto next = shares_.begin(); next != shares_.end();) {
                const Index face = next->face;
                double theta = 0;
                for (; next != shares_.end() && next->face == face; ++next) {
                    theta += next->value;
                }
                const double missing = std::min(theta, 1.0) * contrast - rho.excess(axis, face);
                if (missing != 0) {
                    jumps.add(axis, face, missing * g * grid.spacing());
                }
            }
        }
    }

private:
    /// No density is smoothed over more cells than this.
    static constexpr double reach = 3.9;

    /// Lists each droplet's theta on the open faces near its interface, in the order of the faces.
    void find_shares(const Grid& grid, const LevelSets& level_sets, int axis) {
        const ScalarField& aperture = grid.device()->aperture[axis];
        const bool has_solids = grid.device()->has_solids();
        shares_.clear();
        for (const Patch& patch : level_sets.patches()) {
            for_each_in(patch.band, [&](BandCell i) {
                if (patch.phi[i.index] > reach * grid.spacing() || (has_solids && aperture[i.grid_index] == 0)) {
                    return;
                }
                Cell cell = i.cell();
                const double low = numerics::extrapolated_off_solids(grid, patch, cell);
                ++cell[axis];
                const double high = numerics::extrapolated_off_solids(grid, patch, cell);
                shares_.push_back({i.grid_index, numerics::inside_share(low, high)});
            });
        }
        std::ranges::stable_sort(shares_, {}, &Jump::face);
    }

    std::vector<Jump> shares_;
};

} // namespace meniscus::tension
