#include <meniscus/numerics/momentum_terms.hpp>

#include <meniscus/numerics/materials.hpp>

namespace meniscus::numerics {
namespace {

constexpr double none = std::numeric_limits<double>::infinity();

double greatest_acceleration(const Step& step) {
    return length(step.problem().gravity) + length(step.read(fields::driving_force)) / step.materials().least_density;
}

} // namespace

double CentralConvection::limit(const Step& step) {
    const double speed = length(step.peak_velocity());
    return speed > 0 ? 0.3 * step.grid().spacing() / speed : none;
}

double upwind_limit(const Step& step, double cfl) {
    const Vector u = step.peak_velocity();
    const double rate = (u[0] + u[1] + u[2]) / (cfl * step.grid().spacing());
    return rate > 0 ? 1 / (rate + 1 / ViscousStress::limit(step)) : none;
}

double ViscousStress::limit(const Step& step) {
    return viscous_limit(step.grid(), step.materials().greatest_kinematic_viscosity);
}

Vector uniform_force(const Step& step) {
    const Problem& problem = step.problem();
    Vector force = step.read(fields::driving_force);
    std::vector<int> held_up;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        if (problem.buoyancy_only && problem.periodic(axis) && problem.gravity[axis] != 0) {
            held_up.push_back(axis);
        }
    }
    if (!held_up.empty()) {
        const Vector mean_density =
            means_on_faces(step.grid(), step.read(fields::density), held_up, [](double rho) { return rho; });
        for (const int axis : held_up) {
            force[axis] -= mean_density[axis] * problem.gravity[axis];
        }
    }
    return force;
}

BodyForces::BodyForces(const Step& step, bool on) {
    if (!on) {
        return;
    }
    const Vector force = uniform_force(step);
    for (int axis = 0; axis < step.grid().dimension(); ++axis) {
        force_[axis] = step.dt() * force[axis];
        gravity_[axis] = step.dt() * step.problem().gravity[axis];
    }
}

double BodyForces::limit(const Step& step) {
    const double acceleration = greatest_acceleration(step);
    return acceleration > 0 ? 0.5 * std::sqrt(step.grid().spacing() / acceleration) : none;
}

// A wave of number k creeps at the rate drho g / (2 k (mu1 + mu2)), and without viscosity has the frequency
// sqrt(k drho g / (rho1 + rho2)). The first is fastest for the longest wave and the second for the shortest.
double BodyForces::damped_limit(const Step& step) {
    const MaterialBounds& materials = step.materials();
    const double buoyancy = (materials.greatest_density - materials.least_density) * greatest_acceleration(step);
    double least = none;
    for (int cells = 1; buoyancy > 0 && cells <= std::ranges::max(step.problem().cells); cells *= 2) {
        const double k = 1 / (cells * step.grid().spacing());
        least = std::min(least, numerics::damped_limit(0.5 * std::sqrt(materials.interface_density / (k * buoyancy)),
                                                       k * materials.interface_viscosity / buoyancy));
    }
    return least;
}

} // namespace meniscus::numerics
