#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using doctest::Approx;
using std::numbers::pi;

TEST_CASE("the profiles are the means of the velocity, and the sections of a sphere") {
    Bench bench(R"(
        grid: {size: [1, 1, 1], cells: [24, 24, 24]}
        droplets: [sphere: {center: [0.9, 0.5, 0.5], radius: 1 / 3}]
        stages: {profiles: {plugin: profiles, across: z}})");
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{x[2] * x[2] + std::sin(2 * pi * x[0]), 2, 0}; });
    const Measurements::Table table = bench.measure().tables.at(0);
    CHECK(table.name == "profiles_z");
    const double h = 1.0 / 24;
    for (int layer = 0; layer < 24; ++layer) {
        const auto at = [&](int column) { return table.columns.at(column).values.at(layer); };
        const double z = (layer + 0.5) * h;
        CHECK(at(0) == Approx(z).scale(0));
        CHECK(at(1) == Approx(z * z).scale(0));
        CHECK(at(2) == Approx(2).scale(0));
        CHECK(std::abs(at(4) - pi * std::max(1.0 / 9 - (z - 0.5) * (z - 0.5) - h * h / 12, 0.0)) < 3e-5);
    }
}
