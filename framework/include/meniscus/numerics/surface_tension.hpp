/// What the models of surface tension share.
#pragma once

#include <meniscus/stage.hpp>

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
    static void describe(Description& d, Reach reach);

    explicit SurfaceTension(const Setup& setup) : fluids_(setup.fluids()) {}

    /// The step must resolve the shortest capillary wave (Brackbill, Kothe and Zemach, JCP 1992).
    void limit(const Step& step, TimeStep& time_step) override;

protected:
    /// `films` are the faces of `fields::film_smoothing`, if they are wanted.
    template <class Heaviside>
    void add_jumps(Step& step, Heaviside heaviside, const InterfaceField& films = {}) {
        rises_.clear();
        for (const InterfaceFace& face : step.read(fields::curvature)) {
            rises_.push_back(heaviside(face.phi_high) - heaviside(face.phi_low));
        }
        add_rises(step, films);
    }

private:
    void add_rises(Step& step, const InterfaceField& films) const;

    Fluids fluids_;
    /// How much H rises across each face.
    std::vector<double> rises_;
};

} // namespace meniscus::numerics
