#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <numbers>

using namespace meniscus;

namespace {

constexpr Field<VectorField> mean_velocity{"mean_velocity"};
constexpr Field<VectorField> rms_velocity{"rms_velocity"};
constexpr Field<ScalarField> mean_fraction{"mean_volume_fraction"};

constexpr const char* swaying = R"(
grid: {size: [1, 1], cells: [24, 24]}
time: {end: 2.3, dt: 0.007}
stages:
  flow: {plugin: prescribed-velocity, velocity: [1, 0], time_factor: 1000 + 0.25 * sin(2 * pi * t)}
  means: {plugin: time-average, settle: 0.3})";

double value(Bench& bench, Field<VectorField> field, int axis) {
    return bench.field(field)[axis].at(bench.grid().local().low);
}

} // namespace

TEST_CASE("the mean and the rms are those from 'settle' on, also of a small change on a large speed") {
    Bench bench(swaying, {"grid.size=[1000, 1000]"});
    bench.run_until(2.3);
    CHECK(bench.measure("averaged_time") == doctest::Approx(2).epsilon(1e-12));
    CHECK(std::abs(value(bench, mean_velocity, 0) - 1000) < 1e-5);
    CHECK(value(bench, rms_velocity, 0) == doctest::Approx(0.25 / std::numbers::sqrt2).epsilon(1e-4).scale(0));

    Bench ramp(swaying, {"stages.flow.velocity=[0, 1]", "stages.flow.time_factor=t"});
    ramp.run_until(2.3);
    CHECK(value(ramp, mean_velocity, 1) == doctest::Approx(1.3).epsilon(1e-5));
    CHECK(value(ramp, rms_velocity, 1) == doctest::Approx(1 / std::numbers::sqrt3).epsilon(1e-4).scale(0));
}

TEST_CASE("a disk that goes once through a periodic box leaves its chords as the mean volume fraction") {
    Bench bench(swaying, {"stages.flow.time_factor=1", "stages.advection=houc5", "stages.means.settle=0",
                          "droplets=[sphere: {center: [0.5, 0.5], radius: 0.3}]"});
    bench.run_until(1);
    const ScalarField& fraction = bench.field(mean_fraction);
    for_each_in(bench.grid().local(), [&](const Cell& cell) {
        const double y = bench.grid().center(cell)[1] - 0.5;
        if (std::abs(y) < 0.25 || std::abs(y) > 0.35) {
            REQUIRE(std::abs(fraction.at(cell) - 2 * std::sqrt(std::max(0.09 - y * y, 0.0))) < 0.005);
        }
    });
}

TEST_CASE("a start past the end gets a warning") {
    Bench bench(swaying, {"stages.means.settle=3"});
    REQUIRE(bench.warnings().size() == 1);
    CHECK(bench.warnings()[0].find("nothing will be averaged") != std::string::npos);
}
