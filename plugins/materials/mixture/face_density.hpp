/// The ghost-fluid density (Liu, Fedkiw and Kang, J. Comput. Phys. 160, 2000). With the share theta of the line between
/// two cells' centres that lies in droplets, the face between them has
///
///     rho = theta rho_droplet + (1 - theta) rho_ambient.
///
/// That is the mass on the line, so rho g h is the exact hydrostatic difference, and gravity needs no jump.
#pragma once

#include "blend.hpp"

#include <meniscus/numerics/wetting.hpp>

namespace meniscus::mixture {

class FaceDensity {
public:
    /// Adds a droplet to the cells and faces of a field. Needs two layers of the level sets' ghost cells.
    void add(const Grid& grid, const LevelSets& level_sets, const Patch& patch, const Blend& density,
             MaterialField& rho, std::vector<Span>& work) {
        // Beside a solid a cell counts as the fluid that the jumps take it for.
        const double* phi = patch.phi.data();
        if (solids_of(grid) != nullptr) {
            numerics::extrapolate_off_solids(grid, patch, off_solids_);
            phi = off_solids_.phi.data();
        }
        // One cell to the next centre, and one for what a solid shifts.
        constexpr double far = 2 * steepest_slope;
        const Box cells = level_sets.bounds(patch, static_cast<int>(far));
        for_each_part_within(patch, cells, far * grid.spacing(), work, [&](std::span<const Span> spans) {
            open(rho, spans);
            // A line of no length gives the value at a centre.
            const auto add_part = [&](int part, Index stride) {
                const auto kernel = [density, phi, stride](BandCell i, double excess) {
                    return density.add<false>(excess, numerics::inside_share(phi[i.index], phi[i.index + stride]));
                };
                loops::update(spans, rho.opened(part), kernel, loops::Uncached(rho.excess(part), 0));
            };
            add_part(0, 0);
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                add_part(MaterialField::face_part(axis), patch.strides()[axis]);
            }
        });
    }

private:
    Patch off_solids_;
};

} // namespace meniscus::mixture
