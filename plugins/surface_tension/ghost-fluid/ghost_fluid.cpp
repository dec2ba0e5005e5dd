#include "../outflow.hpp"
#include "../tension.hpp"

#include <meniscus/numerics/interface_curvature.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The pressure inside a droplet exceeds that outside by sigma kappa (Kang, Fedkiw and Liu, J. Sci. Comput. 15, 2000).
/// On each face that the interface crosses, with H = 0 inside and 1 outside:
///
///     J = -sigma kappa (H[i + stride] - H[i]).
///
/// In a thin film H is smoothed, which adds the terms of `fields::film_smoothing`.
class GhostFluid final : public Stage {
public:
    static void describe(Description& d) {
        d.role("surface_tension").summary("Surface tension as a sharp pressure jump.");
        d.choice("films", {"smoothed", "sharp"}, "The jumps where two droplets are under about a cell apart.");
        tension::NetForce::describe(d);
        tension::OutflowBuffer::describe(d);
        d.reads(fields::level_set);
        d.follows_droplets().knows_devices();
        d.reads(fields::curvature);
        d.reads(fields::curvature_filter);
        d.adds_to(fields::jump);
        d.reads(fields::film_smoothing).optional();
    }

    explicit GhostFluid(const Setup& setup)
        : fluids_(setup.fluids()), smooth_films_(setup.parameter<std::string>("films") == "smoothed"),
          remove_net_force_(tension::NetForce::is_removed(setup)),
          outflow_(setup.grid(), setup.parameter<double>("outflow_buffer")) {}

    void limit(const Step& step, TimeStep& time_step) override { tension::limit_capillary(step, fluids_, time_step); }

    void advance(Step& step) override {
        const auto difference = [](const InterfaceFace& face) {
            return static_cast<double>(face.phi_high >= 0) - static_cast<double>(face.phi_low >= 0);
        };
        const InterfaceField none;
        const InterfaceField& films = smooth_films_ && step.has(fields::film_smoothing)
                                          ? outflow_.films(step, step.read(fields::film_smoothing))
                                          : none;
        const InterfaceField& faces = outflow_.curvature(step);
        tension::NetForce net(step, remove_net_force_, outflow_, faces, difference, films);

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

private:
    Fluids fluids_;
    bool smooth_films_;
    bool remove_net_force_;
    tension::OutflowBuffer outflow_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("ghost-fluid", meniscus::GhostFluid)
