#include "command/dimensionless.hpp"

#include <meniscus/vector_algebra.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// What the boundary conditions impose, judged at their middles when the run starts.
struct Drive {
    double speed = 0;
    double shear_rate = 0;
};

Vector side_velocity(const Problem& problem, int axis, int end) {
    Vector middle{};
    for (int a = 0; a < problem.dimension; ++a) {
        middle[a] = problem.origin[a] + problem.cells[a] * problem.spacing * (a == axis ? end : 0.5);
    }
    const auto& velocity = problem.sides[axis][end].velocity;
    return {velocity[0](middle), velocity[1](middle), velocity[2](middle)};
}

Drive drive_of(const Problem& problem) {
    Drive drive;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        const Vector low = side_velocity(problem, axis, 0);
        const Vector high = side_velocity(problem, axis, 1);
        drive.speed = std::max({drive.speed, length(low), length(high)});
        if (problem.sides[axis][0].type == SideType::no_slip && problem.sides[axis][1].type == SideType::no_slip) {
            drive.shear_rate = std::max(drive.shear_rate, length(high - low) / (problem.cells[axis] * problem.spacing));
        }
    }
    return drive;
}

} // namespace

std::vector<DimensionlessNumber> dimensionless_numbers(const Problem& problem, double diameter) {
    if (!problem.fluids) {
        return {};
    }
    const auto [rho, mu] = problem.fluids->ambient;
    const auto [speed, shear_rate] = drive_of(problem);
    const double width =
        problem.spacing * *std::min_element(problem.cells.begin(), problem.cells.begin() + problem.dimension);
    std::vector<DimensionlessNumber> numbers{{"Reynolds, of the box",
                                              "rho U L / mu, with the fastest boundary and the least width",
                                              rho * speed * width / mu}};

    if (const double d = diameter; d > 0) {
        const Fluid& droplet = problem.fluids->droplet;
        const double sigma = problem.fluids->surface_tension;
        const double buoyancy = std::abs(rho - droplet.density) * length(problem.gravity);
        const double r = d / 2;
        numbers.insert(
            numbers.end(),
            {{"Density ratio", "droplet / ambient", droplet.density / rho},
             {"Viscosity ratio", "droplet / ambient", droplet.viscosity / mu},
             {"Laplace", "sigma rho D / mu^2", sigma * rho * d / (mu * mu)},
             {"Ohnesorge", "mu / sqrt(sigma rho D)", mu / std::sqrt(sigma * rho * d)},
             {"Eotvos", "drho g D^2 / sigma", buoyancy * d * d / sigma},
             {"Morton", "drho g mu^4 / (rho^2 sigma^3)", buoyancy * std::pow(mu, 4) / (rho * rho * std::pow(sigma, 3))},
             {"Galilei", "sqrt(rho drho g D^3) / mu", std::sqrt(rho * buoyancy * d * d * d) / mu},
             {"Reynolds, of the shear", "rho shear_rate R^2 / mu", rho * shear_rate * r * r / mu},
             shear_rate > 0 ? DimensionlessNumber{"Capillary", "mu shear_rate R / sigma", mu * shear_rate * r / sigma}
                            : DimensionlessNumber{"Capillary", "mu U / sigma", mu * speed / sigma}});
    }
    std::erase_if(numbers, [](const DimensionlessNumber& number) { return !std::isnormal(number.value); });
    return numbers;
}

} // namespace meniscus
