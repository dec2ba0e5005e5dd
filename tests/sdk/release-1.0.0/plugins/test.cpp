/// A plugin that was written against the headers of 1.0.0 gives the results of the shipped plugin with its method.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

/// It names its stages and the choices of 1.0.0, so that a change of a default does not change what is compared.
constexpr const char* bubble = R"(
    grid: {size: [1, 2], cells: [32, 64], band: 5}
    boundaries: {x: slip, y: no-slip}
    fluids: {ambient: {density: 1000, viscosity: 10}, droplet: {density: 100, viscosity: 1}, surface_tension: 24.5}
    gravity: [0, -0.98]
    droplets: [sphere: {center: [0.48, 0.5], radius: 0.25}]
    stages:
      advection: weno5
      reinitialization: {plugin: closest-point, thin_sheets: redistanced}
      contact: no-overlap
      correction: {plugin: icls, speed: uniform, every: 10}
      curvature: {plugin: central, order: 4, interface: geometric}
      materials: {plugin: mixture, density: smoothed, viscosity: harmonic-edges}
      momentum: {plugin: adams-bashforth, mass_flux: ignored, subgrid: 0}
      surface_tension: {plugin: ghost-fluid, net_force: removed-if-several}
      projection: automatic
      poisson: fft
      diagnostics: diagnostics
      droplets: droplet-statistics)";

Bench run(const std::vector<std::string>& overrides) {
    Bench bench(bubble, overrides);
    bench.run_until(0.5);
    return bench;
}

/// The largest relative difference in the first droplet's height, speed and shape, and in the kinetic energy.
double difference(Bench& a, Bench& b) {
    double largest = std::abs(a.measure("kinetic_energy") / b.measure("kinetic_energy") - 1);
    for (const char* column : {"y", "v", "deformation"}) {
        largest = std::max(largest, std::abs(a.measure_droplets(column).at(0) / b.measure_droplets(column).at(0) - 1));
    }
    return largest;
}

/// Swaps each old plugin in turn into the case, and returns the run with the shipped ones.
Bench check_old_plugins(const std::vector<std::string>& overrides, double bound = 1e-9) {
    Bench shipped = run(overrides);
    for (const std::string swap : {"projection=old-automatic", "surface_tension=old-ghost-fluid",
                                   "reinitialization=old-closest-point", "momentum=old-adams-bashforth"}) {
        std::vector<std::string> swapped = overrides;
        swapped.push_back("stages." + swap);
        Bench old = run(swapped);
        const double largest = difference(old, shipped);
        MESSAGE(swap, ": ", largest);
        CHECK(largest < bound);
        CHECK(old.measure("reinitializations") > 0);
    }
    return shipped;
}

} // namespace

TEST_CASE("the old plugins match on a bubble at density ratio 10, where the projection is FastP*") {
    CHECK(check_old_plugins({}).limits().least().name.starts_with("FastP*"));
}

TEST_CASE("the old plugins match at density ratio 1000, where the projection iterates") {
    // Conjugate gradients that stop short of convergence amplify the two momentum kernels' different round-off.
    CHECK(check_old_plugins({"fluids.droplet={density: 1, viscosity: 0.01}"}, 1e-7).measure("pressure_iterations") > 2);
}

TEST_CASE("the old plugins match on two bubbles with a film thinner than a cell, whose jumps are smoothed") {
    const std::string pair =
        "droplets=[sphere: {center: [0.48, 0.5], radius: 0.25}, sphere: {center: [0.5, 0.96], radius: 0.2}]";
    Bench smoothed = check_old_plugins({pair});
    Bench sharp = run({pair, "stages.surface_tension={plugin: old-ghost-fluid, films: sharp}"});
    CHECK(difference(sharp, smoothed) > 1e-5);
}

TEST_CASE("a momentum plugin that knows no viscosity on edges gets the smoothed one, and the user is told") {
    Bench smoothed = run({"stages.momentum=old-adams-bashforth"});
    Bench sharp = run({"stages.momentum=old-adams-bashforth", "stages.materials.viscosity=sharp"});
    CHECK(difference(sharp, smoothed) == 0);
    CHECK(smoothed.warnings().empty());
    REQUIRE(sharp.warnings().size() == 1);
    CHECK(sharp.warnings()[0].find("'momentum' knows only the viscosity of cells") != std::string::npos);
}
