/// A base for a model of surface tension that differs from `ghost-fluid` and `csf` only in its step function.
#pragma once

#include <meniscus/numerics/interface_curvature.hpp>

namespace meniscus::numerics {

/// A stage that adds J = -sigma kappa (H[i + stride] - H[i]) on the faces of `fields::curvature`, where H is 0 inside
/// a droplet and 1 outside. The pressure then balances a constant curvature exactly, whatever H is in between. With
/// several level sets it removes the net force on each.
class SurfaceTension : public Stage {
public:
    /// `reach` is the half-width of H in cells, rounded up.
    static void describe(Description& d, Reach reach);

    explicit SurfaceTension(const Setup& setup) : fluids_(setup.fluids()) {}

    /// Sets the capillary limit.
    void limit(const Step& step, TimeStep& time_step) override;

protected:
    /// `films` are the faces of `fields::film_smoothing`, if they are wanted.
    template <class Heaviside>
    void add_jumps(Step& step, Heaviside heaviside, const InterfaceField& films = {}) {
        differences_.clear();
        for (const InterfaceFace& face : step.read(fields::curvature)) {
            differences_.push_back(heaviside(face.phi_high) - heaviside(face.phi_low));
        }
        add_differences(step, films);
    }

private:
    void add_differences(Step& step, const InterfaceField& film_faces) const;

    Fluids fluids_;
    /// Of H across each face.
    std::vector<double> differences_;
};

} // namespace meniscus::numerics
