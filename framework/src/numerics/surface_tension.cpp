#include <meniscus/numerics/surface_tension.hpp>

#include <numbers>

namespace meniscus::numerics {
namespace {

/// The sums over a droplet's faces, along each axis, of kappa dH and of |dH|.
struct Pull {
    Vector net;
    Vector weight;
};

/// Calls `body(position, face, pull of its droplet)` for each face. Those of one droplet stand together.
template <class Body>
void for_each_with_pull(const InterfaceField& faces, ByDroplet<Pull>& pulls, Body body) {
    for (std::size_t n = 0; n < faces.size();) {
        const int droplet = faces[n].droplet;
        for (Pull& pull = pulls[droplet]; n < faces.size() && faces[n].droplet == droplet; ++n) {
            body(n, faces[n], pull);
        }
    }
}

/// The forces on a closed interface sum to zero. Where droplets press on one another the curvature is rough, and what
/// is left would propel them. This gives that rest as `net`, per unit of |dH|.
ByDroplet<Pull> net_pulls(const Step& step, std::span<const double> rises, const InterfaceField& films) {
    const LevelSets& level_sets = step.read(fields::level_set);
    ByDroplet<Pull> pulls;
    if (level_sets.count() < 2) {
        return pulls;
    }
    for_each_with_pull(step.read(fields::curvature), pulls, [&](std::size_t n, const InterfaceFace& face, Pull& pull) {
        pull.net[face.axis] += face.curvature * rises[n];
        pull.weight[face.axis] += std::abs(rises[n]);
    });
    for_each_with_pull(films, pulls, [](std::size_t, const InterfaceFace& face, Pull& pull) {
        pull.net[face.axis] += face.curvature;
    });
    level_sets.reduce(pulls);

    const Grid& grid = step.grid();
    for (const int droplet : level_sets.held()) {
        const Box bounds = level_sets.bounds(droplet);
        auto& [net, weight] = pulls.at(droplet);
        for (int axis = 0; axis < 3; ++axis) {
            // An interface that may end on a side of the box pulls on it.
            const bool closed =
                grid.periodic(axis) || (bounds.low[axis] > 0 && bounds.high[axis] < grid.whole().high[axis]);
            net[axis] = closed && weight[axis] > 0 ? net[axis] / weight[axis] : 0;
        }
    }
    return pulls;
}

} // namespace

void SurfaceTension::describe(Description& d, Reach reach) {
    d.role("surface_tension");
    d.reads(fields::level_set);
    d.reads(fields::curvature, reach);
    d.adds_to(fields::jump);
}

void SurfaceTension::limit(const Step& step, TimeStep& time_step) {
    if (fluids_.surface_tension > 0 && step.problem().level_sets > 0) {
        const double h = step.grid().spacing();
        const double inertia = (fluids_.ambient.density + fluids_.droplet.density) * h * h * h;
        time_step.limit("capillary", 0.6 * std::sqrt(inertia / (4 * std::numbers::pi * fluids_.surface_tension)));
    }
}

void SurfaceTension::add_rises(Step& step, const InterfaceField& films) const {
    ByDroplet<Pull> pulls = net_pulls(step, rises_, films);
    const double sigma = fluids_.surface_tension;
    JumpField& jump = step.write(fields::jump);
    for_each_with_pull(step.read(fields::curvature), pulls, [&](std::size_t n, const InterfaceFace& face, Pull& pull) {
        if (const double dH = rises_[n]; dH != 0) {
            jump.add(face.axis, face.face, -sigma * (face.curvature * dH - pull.net[face.axis] * std::abs(dH)));
        }
    });
    for (const InterfaceFace& face : films) {
        jump.add(face.axis, face.face, -sigma * face.curvature);
    }
}

} // namespace meniscus::numerics
