/// What the models of surface tension share.
#pragma once

#include <meniscus/stage.hpp>

#include <cmath>
#include <numbers>

namespace meniscus::fields {

/// What turns sharp jumps into smoothed ones in films under about a cell thick. Each face's `curvature` is the
/// interface's times how much more H rises across the face when it is smoothed.
///
/// Sharp jumps take such a film for a whole cell thick wherever it holds a cell's centre. The suction at its rim then
/// pumps fluid out of it for ever, and shakes the droplets. With a smoothed H the suction vanishes with the film.
inline constexpr Field<InterfaceField> film_smoothing{"film_smoothing"};

} // namespace meniscus::fields

namespace meniscus::numerics {

/// A stage that adds J = -sigma kappa (H[i + stride] - H[i]) on the faces of `fields::curvature`, where H is 0 inside
/// a droplet and 1 outside. The pressure then balances a constant curvature exactly, whatever H is in between.
class SurfaceTension : public Stage {
public:
    /// `reach` is the half-width of H in cells, rounded up.
    static void describe(Description& d, Reach reach) {
        d.role("surface_tension");
        d.reads(fields::level_set);
        d.reads(fields::curvature, reach);
        d.adds_to(fields::jump);
    }

    explicit SurfaceTension(const Setup& setup) : fluids_(setup.fluids()) {}

    /// The step must resolve the shortest capillary wave (Brackbill, Kothe and Zemach, JCP 1992).
    void limit(const Step& step, TimeStep& time_step) override {
        if (fluids_.surface_tension > 0 && step.problem().level_sets > 0) {
            const double h = step.grid().spacing();
            const double inertia = (fluids_.ambient.density + fluids_.droplet.density) * h * h * h;
            time_step.limit("capillary", 0.6 * std::sqrt(inertia / (4 * std::numbers::pi * fluids_.surface_tension)));
        }
    }

protected:
    /// `films` are the faces of `fields::film_smoothing`, if they are wanted.
    template <class Heaviside>
    void add_jumps(Step& step, Heaviside heaviside, const InterfaceField& films = {}) const {
        const InterfaceField& faces = step.read(fields::curvature);
        const auto rise = [&](const InterfaceFace& face) { return heaviside(face.phi_high) - heaviside(face.phi_low); };
        const std::vector<double> excess = net_pulls(step, faces, films, rise);
        const double sigma = fluids_.surface_tension;
        JumpField& jump = step.write(fields::jump);
        for (const InterfaceFace& face : faces) {
            if (const double dH = rise(face); dH != 0) {
                jump.add(face.axis, face.face, -sigma * (face.curvature * dH - excess[slot(face)] * std::abs(dH)));
            }
        }
        for (const InterfaceFace& face : films) {
            jump.add(face.axis, face.face, -sigma * face.curvature);
        }
    }

private:
    static std::size_t slot(const InterfaceFace& face) {
        return 3 * static_cast<std::size_t>(face.droplet) + face.axis;
    }

    /// The forces on a closed interface sum to zero. Where droplets press on one another the curvature is rough, and
    /// what is left would propel them. This is that rest for each droplet and axis, per unit of |dH|.
    template <class Rise>
    static std::vector<double> net_pulls(const Step& step, const InterfaceField& faces, const InterfaceField& films,
                                         Rise rise) {
        const LevelSets& level_sets = step.read(fields::level_set);
        const std::size_t slots = 3 * static_cast<std::size_t>(level_sets.count());
        // The pulls, and then their weights.
        std::vector<double> sums(2 * slots, 0.0);
        if (level_sets.count() < 2) {
            return sums;
        }
        for (const InterfaceFace& face : faces) {
            const double dH = rise(face);
            sums[slot(face)] += face.curvature * dH;
            sums[slots + slot(face)] += std::abs(dH);
        }
        for (const InterfaceFace& face : films) {
            sums[slot(face)] += face.curvature;
        }
        const Grid& grid = step.grid();
        grid.ranks().sum(sums);
        for (std::size_t n = 0; n < slots; ++n) {
            const auto axis = static_cast<int>(n % 3);
            const Box bounds = level_sets.bounds(static_cast<int>(n / 3));
            // An interface that may end on a side of the box pulls on it.
            const bool closed =
                grid.periodic(axis) || (bounds.low[axis] > 0 && bounds.high[axis] < grid.whole().high[axis]);
            sums[n] = closed && sums[slots + n] > 0 ? sums[n] / sums[slots + n] : 0;
        }
        return sums;
    }

    Fluids fluids_;
};

} // namespace meniscus::numerics
