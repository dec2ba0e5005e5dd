#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;

namespace {

const std::string pipeline = R"(
    grid: {size: [1, 1], cells: [16, 16]}
    time: {end: 2}
    stages:
      flow: {plugin: prescribed-velocity, velocity: [2 * cos(2 * pi * x), sin(2 * pi * x)], time_factor: 3 * t})";

} // namespace

TEST_CASE("the velocity is that of the end of the step, on the faces") {
    Bench bench(pipeline);
    bench.advance(0.1, 2);
    const auto exact = [](const Vector& x) {
        return Vector{1.2 * std::cos(2 * std::numbers::pi * x[0]), 0.6 * std::sin(2 * std::numbers::pi * x[0]), 0};
    };
    CHECK(bench.error(fields::velocity, exact) < 1e-14);
}

TEST_CASE("a flow that starts from rest has the limit of its fastest moment") {
    CHECK(Bench(pipeline).limits().least().dt == doctest::Approx(0.3 / 16 / 12).scale(0));
}

TEST_CASE("formulas in the wrong variables, or without a value, are refused") {
    const auto run = [](const std::string& change) { Bench(pipeline, {"stages.flow." + change}).advance(0.1); };
    CHECK_THROWS_WITH(run("velocity=[t, 0]"), doctest::Contains("put that part in time_factor"));
    CHECK_THROWS_WITH(run("time_factor=x"), doctest::Contains("put that part in velocity"));
    CHECK_THROWS_WITH(run("time_factor=1 / t"), doctest::Contains("not finite"));
    CHECK_THROWS_WITH(run("velocity=[sqrt(y - 0.2), 0]"), doctest::Contains("not finite"));
}
