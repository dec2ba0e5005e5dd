/// What the models of surface tension share: the limit on the step, and the net force on a droplet.
#pragma once

#include "outflow.hpp"

#include <meniscus/numerics/capillary_limit.hpp>

#include <cmath>

namespace meniscus::tension {

inline void limit_capillary(const Step& step, const Fluids& fluids, TimeStep& time_step) {
    time_step.limit(
        "capillary", numerics::capillary_limit(step.problem(), fluids),
        numerics::damped_capillary_limit(step, fluids, fluids.ambient.viscosity + fluids.droplet.viscosity));
}

/// The forces on a closed interface sum to zero, but those from a discrete curvature do not, and what is left propels
/// the droplet. Taking mean |dH| from each face's kappa dH removes it, where along each axis
///
///     mean = sum of kappa dH / sum of |dH|,   over the droplet's faces.
class NetForce {
public:
    static void describe(Description& d) {
        d.choice("net_force", {"removed", "removed-if-several", "kept"},
                 "What becomes of the net force that the curvature's error leaves on a droplet. The second removes it "
                 "only where there are several level sets.");
    }

    [[nodiscard]] static bool is_removed(const Setup& setup) {
        const auto& choice = setup.parameter<std::string>("net_force");
        return choice == "removed" || (choice == "removed-if-several" && setup.problem().level_sets > 1);
    }

    /// `difference(face)` is dH across one of the `faces`. `films` hold further terms kappa dH. All ranks
    /// call it.
    template <class Difference>
    NetForce(const Step& step, bool removed, const OutflowBuffer& outflow, const InterfaceField& faces,
             Difference difference, const InterfaceField& films = {}) {
        if (!removed) {
            return;
        }
        const LevelSets& level_sets = step.read(fields::level_set);
        for (const InterfaceFace& face : faces) {
            const double dH = difference(face);
            if (solids_of(step.grid()) != nullptr && dH != 0) {
                add_support(step.grid(), level_sets, face);
            }
            of(face).force[face.axis] += face.curvature * dH;
            of(face).weight[face.axis] += std::abs(dH);
        }
        for (const InterfaceFace& face : films) {
            of(face).force[face.axis] += face.curvature;
        }
        level_sets.reduce(sums_);
        // The buffer leaves part of an interface without tension, and the rest has a true net force.
        const ByDroplet<bool> leaving = outflow.droplets_near(level_sets);
        for (auto& [droplet, sums] : sums_) {
            const Box bounds = level_sets.bounds(droplet);
            for (int axis = 0; axis < 3; ++axis) {
                const bool counts = !leaving.at(droplet) && is_closed(step.grid(), bounds, axis) &&
                                    sums.support[axis] == 0 && sums.weight[axis] > 0;
                sums.force[axis] = counts ? sums.force[axis] / sums.weight[axis] : 0;
            }
        }
    }

    /// kappa dH on a face, less its share of the net force.
    [[nodiscard]] double balanced(const InterfaceFace& face, double dH) {
        return face.curvature * dH - of(face).force[face.axis] * std::abs(dH);
    }

private:
    struct Sums {
        Vector force;
        Vector weight;
        /// Above zero along the axes on which a solid may bear a true force.
        Vector support;
    };

    /// A solid pushes along its normal, and holds a contact line along any axis.
    void add_support(const Grid& grid, const LevelSets& level_sets, const InterfaceFace& face) {
        const Device& device = *grid.device();
        const Cell cell =
            grid.layout().cell(face.face + (face.phi_high < face.phi_low ? grid.strides()[face.axis] : 0));
        if (device.distance.at(cell) < 1.003 * grid.spacing()) {
            const bool wets = contact_angle(level_sets, face.droplet, device.wall_near(cell)) < 180;
            const Vector normal = device.normal(grid, cell);
            for (int axis = 0; axis < 3; ++axis) {
                of(face).support[axis] += wets || std::abs(normal[axis]) > 0.013 ? 1 : 0;
            }
        }
    }

    /// An interface that may end on a boundary exerts a true force on it, and the rim of an opening holds it.
    [[nodiscard]] static bool is_closed(const Grid& grid, const Box& bounds, int axis) {
        if (grid.device() != nullptr && reaches_opening(grid, bounds, SideType::inflow, 0)) {
            return false;
        }
        return grid.periodic(axis) || (bounds.low[axis] > 0 && bounds.high[axis] < grid.whole().high[axis]);
    }

    /// The faces of one droplet stand together, so few need a search.
    Sums& of(const InterfaceFace& face) {
        if (current_ == nullptr || face.droplet != droplet_) {
            droplet_ = face.droplet;
            current_ = &sums_[droplet_];
        }
        return *current_;
    }

    ByDroplet<Sums> sums_;
    int droplet_ = 0;
    Sums* current_ = nullptr;
};

} // namespace meniscus::tension
