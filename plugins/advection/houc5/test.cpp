#include "../transport_errors.hpp"

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("houc5 converges at fifth order in space") {
    const std::string stage = "{plugin: houc5, one_stage_below: 0}";
    for (const int dimension : {2, 3}) {
        const int cells = dimension == 2 ? 64 : 32;
        const double order = std::log2(translation_error(stage, dimension, cells, 24) /
                                       translation_error(stage, dimension, 2 * cells, 72));
        MESSAGE(dimension, "D: order ", order);
        CHECK(order > 4.8);
    }
}

TEST_CASE("three stages are of third order in time, and one of second") {
    const auto order = [](const std::string& stage) {
        return std::log2(strain_error(stage, 16) / strain_error(stage, 32));
    };
    CHECK(order("{plugin: houc5, one_stage_below: 0}") == doctest::Approx(3).epsilon(0.05).scale(0));
    CHECK(order("{plugin: houc5, one_stage_below: 0.3}") == doctest::Approx(2).epsilon(0.05).scale(0));
}

TEST_CASE("a level set at rest keeps every bit") {
    Bench bench = one_droplet("{plugin: houc5, one_stage_below: 0}", 2, 32);
    const auto circle = [](int, const Vector& x) { return std::hypot(x[0] - 0.5, x[1] - 0.5) - 0.25; };
    bench.fill(fields::level_set, circle);
    bench.advance(0.1, 5);
    CHECK(bench.error(fields::level_set, circle) == 0);
}

TEST_CASE("the step is limited to one cell, summed over the axes") {
    Bench bench = one_droplet("houc5", 2, 32);
    bench.fill(fields::velocity, [](const Vector&) { return Vector{3, -1, 0}; });
    CHECK(bench.limits().least().dt == doctest::Approx(1.0 / 32 / 4).scale(0));
}
