/// The whole of methods/viscous. studies/creeping-flow has the fine grids.
#include "../command/workspace.hpp"

#include <meniscus/bench.hpp>

#include <cmath>
#include <csignal>
#include <numbers>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Approx;

namespace {

/// A quarter of an ellipse, 12 radii from the boundaries.
constexpr const char* ellipse = R"(
extends: methods/viscous
parameters: {ratio: 1, stretch: 1.02}
grid: {size: [12, 12], cells: [96, 96]}
boundaries: {x: slip, y: slip}
fluids: {ambient: {density: 1e-6, viscosity: 1}, droplet: {density: 1e-6, viscosity: ratio}, surface_tension: 1}
droplets: [ellipsoid: {center: [0, 0], radii: [stretch, 1 / stretch]}])";

/// Two droplets that attract each other in a channel whose flow rate is held.
constexpr const char* pair_in_channel = R"(format: 1
extends: methods/viscous
grid: {size: [1.9, 2.3, 2.9], cells: [19, 23, 29]}
boundaries: {x: periodic, y: {low: slip, high: no-slip}, z: periodic}
fluids: {ambient: {density: 0.01, viscosity: 1}, droplet: {density: 0.001, viscosity: 0.1}, surface_tension: 5}
droplets:
  - sphere: {center: [0.13, 1.21, 2.67], radius: 0.52}
  - sphere: {center: [0.42, 0.93, 0.84], radius: 0.45}
time: {end: 0.25}
output: {diagnostics_every: 0.05, fields_every: 0.25, checkpoint_every: 0.1}
stages:
  forcing: {plugin: flow-rate, mean_velocity: [0.7, 0, 0.5]}
  depletion: {plugin: depletion, osmotic_pressure: 3, micelle_radius: 0.16}
)";

} // namespace

TEST_CASE("less and more viscous droplets relax at the exact rate, at the method's own step") {
    for (const double ratio : {0.001, 0.05, 1.0, 20.0, 1000.0}) {
        CAPTURE(ratio);
        Bench bench(ellipse, {"parameters.ratio=" + std::to_string(ratio)});
        const double first = bench.measure_droplets("deformation").at(0);
        bench.run_until(1 + ratio);
        CHECK(std::log(first / bench.measure_droplets("deformation").at(0)) == Approx(1).epsilon(0.04).scale(0));
    }
}

TEST_CASE("without inertia the level sets advance at second order in time") {
    const auto deformation = [](const std::string& safety) {
        Bench bench(ellipse, {"parameters={ratio: 0.2, stretch: 1.2}", "time.safety=" + safety,
                              "stages={reinitialization: off, correction: off, projection: {tolerance: 1e-3}}"});
        bench.run_until(2);
        return bench.measure_droplets("deformation").at(0);
    };
    const std::array values{deformation("0.25"), deformation("0.125"), deformation("0.0625")};
    const double order = std::log2((values[0] - values[1]) / (values[1] - values[2]));
    MESSAGE("order ", order);
    CHECK(order > 1.7);
}

TEST_CASE("a cubic array of less or more viscous droplets settles at its exact speed") {
    for (const double ratio : {0.01, 100.0}) {
        CAPTURE(ratio);
        Bench bench("extends: cases/settling-array", {"parameters.ratio=" + std::to_string(ratio)});
        bench.run_until(3);
        const double c = std::numbers::pi / 48;
        const double b = (2 + 3 * ratio) / (3 + 3 * ratio);
        const double exact = (1 - 1.760119 * b * std::cbrt(c) + c * ratio / (1 + ratio)) / (72 * b);
        CHECK(bench.measure_droplets("u").at(0) == Approx(exact).epsilon(0.015).scale(0));
    }
}

TEST_CASE("an air bubble rises steadily through honey, as fast as one that is 500 times more viscous") {
    const auto speeds = [](const std::string& viscosity) {
        Bench bench(R"(
            extends: methods/viscous
            grid: {size: [6e-3, 12e-3], cells: [48, 96]}
            boundaries: {x: slip, y: periodic}
            fluids: {ambient: {density: 1420, viscosity: 10}, droplet: {density: 1.2}, surface_tension: 0.07}
            gravity: [0, -9.81]
            droplets: [sphere: {center: [0, 3e-3], radius: 1e-3}])",
                    {"fluids.droplet.viscosity=" + viscosity});
        bench.run_until(0.6);
        return std::array{bench.measure_droplets("v").at(0), bench.measure("max_speed")};
    };
    const auto [rise, peak] = speeds("1.8e-5");
    CHECK(rise == Approx(speeds("9e-3")[0]).epsilon(0.015).scale(0));
    CHECK(peak < 2 * rise);
}

TEST_CASE("a water droplet at rest in oil stays so") {
    Bench bench("extends: cases/oil-channel",
                {"stages.forcing=off", "droplets.0.sphere.center=[0.51 * W, 0.49 * W, 0.503 * W]"});
    bench.run_until(0.004);
    CHECK(bench.measure("max_speed") * 0.03 / 5e-3 < 1e-6);
}

TEST_CASE("a plug of creeping flow develops in a long duct, and passes the outflow as a parabola") {
    Bench bench(R"(
        extends: methods/viscous
        grid: {size: [12, 1], cells: [192, 16]}
        boundaries: {x: {low: {type: inflow, velocity: [1, 0]}, high: outflow}, y: no-slip}
        fluids: {ambient: {density: 1e-3, viscosity: 1}})");
    bench.run_until(0.2);
    const ScalarField& u = bench.field(fields::velocity)[0];
    const ScalarField& p = bench.field(fields::pressure);
    for (int j = 0; j < 16; ++j) {
        const double y = (j + 0.5) / 16;
        CHECK(std::abs(u.at({191, j, 0}) - 6 * y * (1 - y)) < 0.007);
    }
    CHECK((p.at({32, 8, 0}) - p.at({160, 8, 0})) / 8 == Approx(12).epsilon(0.01).scale(0));
}

TEST_CASE("at a large Reynolds number and density ratio it gives the explicit method's answer") {
    const auto energy = [](const std::string& method) {
        Bench bench("extends: [cases/dam-break, methods/" + method + "]");
        bench.run_until(0.12);
        return bench.measure("kinetic_energy");
    };
    CHECK(energy("viscous") == Approx(energy("default")).epsilon(1e-3).scale(0));
}

TEST_CASE_FIXTURE(Workspace, "creeping flow agrees on 1, 2 and 4 ranks, and restarts with the same bits") {
    write("case.yaml", pair_in_channel);
    expect(run(), 0);
    for (const char* ranks : {"--ranks 2", "--ranks 4 --set grid.ranks=[1,2,2]"}) {
        const Workspace several;
        several.write("case.yaml", pair_in_channel);
        expect(several.run(ranks), 0);
        expect_agreement(several, *this, "000001.h5");
    }

    const Workspace stopped;
    stopped.write("case.yaml", pair_in_channel);
    Process process(stopped, "run case.yaml --out out --no-report");
    REQUIRE(process.wait_until([&] { return stopped.has("out/checkpoint.h5"); }));
    process.signal(SIGKILL);
    static_cast<void>(process.wait());
    expect(stopped.run("--resume"), 0);
    expect_same_bits(stopped, *this);
}

TEST_CASE_FIXTURE(Workspace, "check and run name the method that would be several times sooner, and only then") {
    const auto advised = [&](const std::string& arguments) {
        const Outcome outcome = meniscus(arguments);
        expect(outcome, 0);
        return occurrences(outcome.out, "to 'extends: methods/viscous'") -
               occurrences(outcome.out, "to 'extends: methods/default'");
    };
    CHECK(advised("check cases/oil-channel --set extends=methods/default") == 1);
    CHECK(advised("run cases/oil-channel --set extends=methods/default --set time.max_steps=1 --no-report") == 1);
    CHECK(advised("check cases/oil-channel") == 0);
    CHECK(advised("check cases/dam-break") == 0);
    CHECK(advised("check cases/dam-break --set extends=methods/viscous") == -1);
}
