/// What the models of surface tension share.
#pragma once

#include <meniscus/stage.hpp>

#include <cmath>
#include <numbers>

namespace meniscus::fields {

/// The jumps, for a surface tension of 1, that turn sharp jumps into smoothed ones in films under about a cell thick.
///
/// Sharp jumps take such a film for a whole cell thick wherever it holds a cell's centre. The suction at its rim then
/// pumps fluid out of it for ever, and shakes the droplets. With a smoothed H the suction vanishes with the film.
inline constexpr Field<JumpField> film_smoothing{"film_smoothing"};

} // namespace meniscus::fields

namespace meniscus::numerics {

/// A stage that adds J = -sigma kappa (H[i + stride] - H[i]) on the faces of `fields::curvature`, where H is 0 inside
/// a droplet and 1 outside. The pressure then balances a constant curvature exactly, whatever H is in between.
class SurfaceTension : public Stage {
public:
    /// `reach` is the half-width of H in cells, rounded up.
    static void describe(Description& d, Reach reach) {
        d.role("surface_tension");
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
    [[nodiscard]] double sigma() const { return fluids_.surface_tension; }

    template <class Heaviside>
    void add_jumps(Step& step, Heaviside heaviside) const {
        JumpField& jump = step.write(fields::jump);
        for (const InterfaceFace& face : step.read(fields::curvature)) {
            const double rise = heaviside(face.phi_high) - heaviside(face.phi_low);
            if (rise != 0) {
                jump.add(face.axis, face.face, -sigma() * face.curvature * rise);
            }
        }
    }

private:
    Fluids fluids_;
};

} // namespace meniscus::numerics
