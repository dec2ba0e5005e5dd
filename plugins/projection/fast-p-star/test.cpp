#include "../problems.hpp"

#include <doctest/doctest.h>

#include <random>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// The boundaries of one axis. `along` is a velocity along them, and `across` one through them.
std::string boundaries(int kind, const std::string& along, const std::string& across) {
    const std::array<std::string, 6> kinds{"periodic",
                                           "slip",
                                           "no-slip",
                                           "{low: slip, high: {type: no-slip, velocity: " + along + "}}",
                                           "{low: {type: inflow, velocity: " + across + "}, high: outflow}",
                                           "{low: outflow, high: no-slip}"};
    return kinds.at(kind);
}

std::string unit_vector(int dimension, int axis, const std::string& value) {
    std::string text = "[";
    for (int other = 0; other < dimension; ++other) {
        text += (other == axis ? value : "0") + (other + 1 < dimension ? ", " : "]");
    }
    return text;
}

} // namespace

TEST_CASE(
    "every step leaves a divergence-free velocity, on any counts and with every combination of boundary conditions") {
    std::mt19937 random(2018);
    const auto noise = [&] { return std::generate_canonical<double, 53>(random); };
    std::mt19937 shared(353);
    for (const int dimension : {2, 3}) {
        for (int combination = 0; combination < (dimension == 2 ? 36 : 216); ++combination) {
            std::vector<std::string> overrides;
            std::string cells;
            for (int axis = 0, rest = combination; axis < dimension; ++axis, rest /= 6) {
                cells += (axis == 0 ? "[" : ", ") + std::to_string(3 + shared() % 9);
                overrides.push_back(std::string("boundaries.") + "xyz"[axis] + "=" +
                                    boundaries(rest % 6, unit_vector(dimension, (axis + 1) % dimension, "1"),
                                               unit_vector(dimension, axis, "1 + x * y + t")));
            }
            overrides.push_back("grid={size: " + cells + "], cells: " + cells + "]}");
            CAPTURE(cells);
            CAPTURE(combination);
            Bench bench = projection_bench("fast-p-star", 10, overrides);
            for (int step = 0; step < 4; ++step) {
                bench.fill(fields::density, [&](const Vector& x) { return x[0] < 1 ? 1 : 1 + 9 * noise(); });
                bench.fill(fields::velocity, [&](const Vector&) { return Vector{noise(), noise(), noise()}; });
                bench.field(fields::jump).add(step % dimension, bench.grid().index(bench.grid().local().low), 1);
                bench.advance(0.1);
                const double speed = bench.error(fields::velocity, [](const Vector&) { return Vector{}; });
                REQUIRE(largest_divergence(bench) < 1e-13 * std::max(speed, 1.0));
            }
        }
    }
}

TEST_CASE("a pressure that grows linearly in time is followed exactly, and any other to second order") {
    const auto error = [](const std::function<double(double)>& amplitude, int steps) {
        Bench bench = projection_bench("fast-p-star", 3);
        double last = 0;
        for (int step = 0; step < steps; ++step) {
            const double dt = (step % 2 == 0 ? 0.9 : 1.1) / steps;
            last = push_and_project(bench, heavy_disc(3), amplitude(bench.time() + dt / 2), dt);
        }
        return last;
    };
    CHECK(error([](double t) { return 1 + t; }, 10) < 1e-7);
    const auto curved = [](double t) { return std::exp(t); };
    CHECK(std::log2(error(curved, 40) / error(curved, 80)) == doctest::Approx(2).epsilon(0.05).scale(0));
}

TEST_CASE("the pressure balances a uniform jump as the interface passes cells") {
    Bench bench = projection_bench("fast-p-star", 100);
    CHECK(speed_under_balanced_jumps(bench, 100) < 1e-12);
}

TEST_CASE("it limits the step only where the densities differ") {
    CHECK(projection_bench("fast-p-star", 1).limits().limits().empty());
    const double h = 1.0 / 23;
    CHECK(projection_bench("fast-p-star", 100).limits().least().dt ==
          doctest::Approx(0.9 * std::sqrt(h * h * h / wave_number)).scale(0));
    CHECK(projection_bench("fast-p-star", 1000, {"fluids.droplet.viscosity=10"}).limits().least().name ==
          "FastP* viscous");
}
