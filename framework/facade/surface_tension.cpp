#include <meniscus/numerics/surface_tension.hpp>

#include "surface_tension/tension.hpp"

namespace meniscus::numerics {

void SurfaceTension::describe(Description& d, Reach reach) {
    d.role("surface_tension");
    d.reads(fields::level_set);
    d.reads(fields::curvature, reach);
    d.adds_to(fields::jump);
}

void SurfaceTension::limit(const Step& step, TimeStep& time_step) {
    tension::limit_capillary(step, fluids_, time_step);
}

void SurfaceTension::add_differences(Step& step, const InterfaceField& films) const {
    const InterfaceField& faces = step.read(fields::curvature);
    const auto difference = [&](const InterfaceFace& face) { return differences_[&face - faces.data()]; };
    tension::NetForce net(step, step.problem().level_sets > 1, difference, films);

    const double sigma = fluids_.surface_tension;
    JumpField& jump = step.write(fields::jump);
    for (const InterfaceFace& face : faces) {
        if (const double dH = difference(face); dH != 0) {
            jump.add(face.axis, face.face, -sigma * net.balanced(face, dH));
        }
    }
    for (const InterfaceFace& face : films) {
        jump.add(face.axis, face.face, -sigma * face.curvature);
    }
}

} // namespace meniscus::numerics
