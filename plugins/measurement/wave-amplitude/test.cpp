#include "prosperetti.hpp"

#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

constexpr double k = 2 * std::numbers::pi;

Bench layer(const std::vector<std::string>& overrides = {}) {
    return Bench(R"yaml(
        grid: {size: [1, 1], cells: [24, 24], origin: [0, -0.5]}
        boundaries: {x: periodic, y: slip}
        fluids: {ambient: {density: 1, viscosity: 0.01}, droplet: {density: 10, viscosity: 0.3}, surface_tension: 1}
        gravity: [0, -2]
        droplets: [{expression: y - 0.03 - 0.05 * cos(2 * pi * x), redistance: false}]
        stages: {wave: wave-amplitude})yaml",
                 overrides);
}

} // namespace

TEST_CASE("Without viscosity a wave keeps its amplitude, and a heavy layer on top falls as a cosh") {
    const Prosperetti wave({3, 0}, {1, 0}, 2, 5, k);
    const double omega = std::sqrt((2 * k * k * k + 2 * 5 * k) / 4);
    for (const double t : {1e-6, 0.1, 1.0, 100.0}) {
        CHECK(std::abs(wave.amplitude(t) - std::cos(omega * t)) < 1e-8);
    }
    CHECK(Prosperetti({1, 0}, {3, 0}, 0, 5, k).amplitude(4) ==
          doctest::Approx(std::cosh(4 * std::sqrt(2.5 * k))).scale(0));
}

TEST_CASE("A free surface with little viscosity is damped at Lamb's rate, 2 nu k^2") {
    const Prosperetti wave({1, 1e-5}, {1e-12, 0}, 1, 0, k);
    const double t = 2000 * 2 * std::numbers::pi / std::sqrt(k * k * k);
    CHECK(-std::log(wave.amplitude(t)) / t == doctest::Approx(2e-5 * k * k).epsilon(0.01).scale(0));
}

TEST_CASE("Between very viscous fluids a wave creeps back at the rate sigma k / (2 (mu1 + mu2))") {
    CHECK(Prosperetti({1, 300}, {2, 700}, 1, 0, k).amplitude(500) ==
          doctest::Approx(std::exp(-500 * k / 2000)).scale(0));
}

TEST_CASE("It measures the amplitude of the one mode, in 2D and 3D") {
    CHECK(layer().measure("amplitude") == doctest::Approx(0.05).epsilon(1e-12).scale(0));
    Bench box =
        layer({"grid={size: [1, 1, 0.5], cells: [24, 24, 12], origin: [0, -0.5, 0]}", "boundaries.z=periodic",
               "gravity=[0, -2, 0]", "droplets.0.expression=y + 0.04 * cos(2 * pi * x) + 0.02 * cos(4 * pi * x)"});
    CHECK(box.measure("amplitude") == doctest::Approx(-0.04).epsilon(1e-12).scale(0));
    Bench half = layer({"boundaries.x=slip", "stages.wave.waves=0.5", "droplets.0.expression=y - 0.05 * cos(pi * x)"});
    CHECK(half.measure("amplitude") == doctest::Approx(0.05).epsilon(1e-12).scale(0));
}

TEST_CASE("The theory knows which fluid is below, and the errors are relative to the first amplitude") {
    const Fluid droplet{10, 0.3};
    const Fluid ambient{1, 0.01};
    Bench below = layer();
    Bench above = layer({"droplets.0.expression=0.05 * cos(2 * pi * x) - y"});
    below.advance(0.2);
    above.advance(0.2);
    const double exact = Prosperetti(droplet, ambient, 1, 2, k).amplitude(0.2);
    CHECK(below.measure("amplitude_error") == doctest::Approx(1 - exact).scale(0));
    CHECK(below.measure("rms_amplitude_error") == doctest::Approx((1 - exact) / std::sqrt(2.0)).scale(0));
    CHECK(above.measure("amplitude_exact") ==
          doctest::Approx(0.05 * Prosperetti(ambient, droplet, 1, 2, k).amplitude(0.2)).epsilon(1e-10).scale(0));
}

TEST_CASE("A wave that does not fit the box is refused") {
    CHECK_THROWS_AS(layer({"stages.wave.waves=1.5"}), InputError);
}
