#include <meniscus/numerics/surface_tension.hpp>

#include "surface_tension/outflow.hpp"
#include "surface_tension/tension.hpp"

namespace meniscus::numerics {

void SurfaceTension::describe(Description& d, Reach reach) {
    d.role("surface_tension");
    d.reads(fields::level_set);
    d.follows_droplets();
    d.reads(fields::curvature, reach);
    d.adds_to(fields::jump);
}

void SurfaceTension::limit(const Step& step, TimeStep& time_step) {
    tension::limit_capillary(step, fluids_, time_step);
}

void SurfaceTension::add_differences(Step& step, const InterfaceField& film_faces) const {
    tension::OutflowBuffer outflow(step.grid(), tension::OutflowBuffer::usual_width);
    const InterfaceField& faces = outflow.curvature(step, step.read(fields::curvature));
    const InterfaceField& films = outflow.films(step, film_faces);
    const auto difference = [&](const InterfaceFace& face) { return differences_[&face - faces.data()]; };
    using Rule = tension::NetForce::Rule;
    tension::NetForce net(step, step.problem().level_sets > 1 ? Rule::shared : Rule::kept, outflow, faces, difference,
                          films);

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
