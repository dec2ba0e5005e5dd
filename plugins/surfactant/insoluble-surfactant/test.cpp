#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <complex>

using namespace meniscus;
using doctest::Approx;

namespace {

constexpr Field<BandField> coverage{"coverage"};

/// A droplet of radius 1 with the second harmonic on it.
const std::string plane = R"(
    parameters: {n: 8, D: 0.1}
    grid: {size: [5, 5], cells: [5 * n, 5 * n], origin: [-2.5, -2.5]}
    boundaries: {x: slip, y: slip}
    droplets: [sphere: {center: [0.513, 0], radius: 1}]
    stages:
      advection: weno5
      reinitialization: closest-point
      surfactant: {plugin: insoluble-surfactant, elasticity: 0, diffusivity: D, interval: 1,
                   coverage: 1 + ((x - 0.513)^2 - y^2) / 2})";

const std::vector<std::string> in_space{"grid={size: [4, 4, 3], cells: [4 * n, 4 * n, 3 * n], origin: [-2, -2, -1.5]}",
                                        "boundaries.z=slip", "droplets=[sphere: {center: [0.513, 0, 0], radius: 1}]"};

/// The harmonic's share of the coverage in the cells beside the surface, once the droplet has gone round the z axis by
/// an angle.
double amplitude(Bench& bench, double angle) {
    std::array<double, 2> sums{};
    for (const Patch& patch : bench.field(fields::level_set).patches()) {
        const ScalarField& c = bench.field(coverage)[patch];
        for_each_in(patch.box(), [&](const Cell& cell) {
            const Vector x = bench.grid().center(cell);
            const std::complex<double> r = std::complex(x[0], x[1]) * std::polar(1.0, -angle) - 0.513;
            const double harmonic = (r * r).real() / (std::norm(r) + x[2] * x[2]);
            const double weight = std::max(1 - std::abs(patch.phi.at(cell)) / bench.grid().spacing(), 0.0);
            sums = {sums[0] + weight * harmonic * (c.at(cell) - 1), sums[1] + weight * harmonic * harmonic};
        });
    }
    bench.grid().ranks().sum(sums);
    return sums[0] / sums[1];
}

/// The relative error of its rate of decay, which is 2 d D in d dimensions.
double rate_error(std::vector<std::string> overrides, int n, double omega) {
    overrides.push_back("parameters.n=" + std::to_string(n));
    Bench bench(plane, overrides);
    bench.fill(fields::velocity, [omega](const Vector& x) { return Vector{-omega * x[1], omega * x[0], 0}; });
    static_cast<void>(bench.limits());
    const double first = amplitude(bench, 0);
    const int steps = omega == 0 ? 2 * n : 6 * n;
    bench.advance(1.0 / steps, steps);
    const double error = std::log(first / amplitude(bench, omega)) / (0.2 * bench.grid().dimension()) - 1;
    MESSAGE(bench.grid().dimension(), "D, omega = ", omega, ", ", n, " cells a radius: ", 100 * error, "%");
    return std::abs(error);
}

/// A droplet that is uniformly coated, and a tension that acts on it.
const std::string coated = R"(
    grid: {size: [16, 32], cells: [16, 32]}
    fluids: {ambient: {density: 1, viscosity: 1}, droplet: {density: 1, viscosity: 1}, surface_tension: 2}
    droplets: [sphere: {center: [8.2, 16.1], radius: 5}]
    stages:
      curvature: central
      surface_tension: ghost-fluid
      surfactant: {plugin: insoluble-surfactant, elasticity: 0.4, coverage: 0.5})";

/// The tension, from the greatest pressure jump.
double tension_of(Bench& bench) {
    bench.advance(1e-3);
    double most = 0;
    for (const Jump& jump : bench.field(fields::jump)[0]) {
        most = std::max(most, jump.value);
    }
    return 5 * bench.grid().ranks().max(most);
}

} // namespace

TEST_CASE("a harmonic decays at its exact rate, to second order, at rest and while the droplet travels and turns") {
    for (const double omega : {0.0, 1.0}) {
        CAPTURE(omega);
        for (const int n : {8, 16, 32}) {
            CHECK(rate_error({}, n, omega) < 0.4 / (n * n));
            CHECK((n == 32 || rate_error(in_space, n, omega) < 1.0 / (n * n)));
        }
    }
}

TEST_CASE("no diffusivity limits the step, and a huge one leaves the coverage uniform") {
    Bench bench(plane, {"parameters.D=1e9"});
    CHECK(bench.limits().limits().empty());
    bench.advance(0.1, 3);
    CHECK(bench.error(coverage, [](int, const Vector&) { return 1; }) < 1e-3);
}

TEST_CASE("stretching dilutes the coverage") {
    // In the flow (x, -y) a circle's point at the angle a goes to (e^t cos a, e^-t sin a).
    Bench bench(plane, {"parameters={n: 24, D: 0}", "droplets=[sphere: {center: [0, 0], radius: 1}]",
                        "stages.surfactant={coverage: 1, interval: 8}"});
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{x[0], -x[1], 0}; });
    const double first = bench.measure("surfactant");
    bench.advance(0.001, 300);
    CHECK(bench.measure_droplets("coverage_min").at(0) == Approx(std::exp(-0.3)).epsilon(0.005));
    CHECK(bench.measure_droplets("coverage_max").at(0) == Approx(std::exp(0.3)).epsilon(0.005));
    CHECK(bench.measure("surfactant") == Approx(first).epsilon(1e-12));
}

TEST_CASE("a sharp cap stays between 0 and a little over its first coverage") {
    Bench bench(plane, {"parameters={n: 12, D: 0}", "stages.surfactant.coverage=y > 0"});
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{-x[1], x[0], 0}; });
    bench.advance(0.01, 300);
    CHECK(bench.measure_droplets("coverage_min").at(0) >= 0);
    CHECK(bench.measure_droplets("coverage_min").at(0) < 1e-6);
    CHECK(bench.measure_droplets("coverage_max").at(0) < 1.12);
}

TEST_CASE("both laws give their tension, down to the floor, which gets a warning") {
    Bench linear(coated);
    CHECK(tension_of(linear) == Approx(2 * (1 - 0.4 * 0.5)).epsilon(0.005));
    Bench langmuir(coated, {"stages.surfactant.law=langmuir"});
    CHECK(tension_of(langmuir) == Approx(2 * (1 + 0.4 * std::log(0.5))).epsilon(0.005));
    CHECK(langmuir.warnings().empty());

    Bench floored(coated, {"stages.surfactant={law: langmuir, coverage: 0.95, floor: 0.5}"});
    CHECK(tension_of(floored) == Approx(1).epsilon(0.005));
    REQUIRE(floored.warnings().size() == 1);
    CHECK(floored.warnings()[0].find("'floor'") != std::string::npos);
}

TEST_CASE("it lowers a tension that a formula gives") {
    Bench bench(coated, {"stages.surface_tension={plugin: ghost-fluid, coefficient: 3}"});
    CHECK(tension_of(bench) == Approx(3 * 0.8).epsilon(0.005));
}

TEST_CASE("what would give a wrong result is refused") {
    const auto start = [](const std::string& change) { Bench(coated, {change}).advance(1e-3); };
    CHECK_THROWS_WITH_AS(start("stages.surface_tension=csf"), doctest::Contains("into a force"), InputError);
    CHECK_THROWS_WITH_AS(start("stages.surfactant.coverage=x - 8"), doctest::Contains("negative"), InputError);
    CHECK_THROWS_WITH_AS(start("stages.surfactant.coverage=sqrt(x - 8)"), doctest::Contains("no number"), InputError);
    CHECK_THROWS_WITH_AS(start("stages.surfactant.coverage=t"), doctest::Contains("may not use t"), InputError);
    CHECK_THROWS_WITH_AS(start("stages.surfactant={law: langmuir, coverage: 1}"), doctest::Contains("under 1"),
                         InputError);
}
