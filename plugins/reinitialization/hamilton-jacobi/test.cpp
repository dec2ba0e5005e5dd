#include "../distorted_sphere.hpp"

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("a distorted level set relaxes to the distance") {
    for (const int dimension : {2, 3}) {
        DistortedSphere sphere("{plugin: hamilton-jacobi, iterations: 30}", dimension, 10, 0.3);
        CHECK(sphere.error(3) > 0.5);
        CHECK(sphere.reinitialize().error(3) < 0.05);
    }
}

TEST_CASE("with the subcell fix the distance converges at second order or better") {
    const std::string stage = "{plugin: hamilton-jacobi, iterations: 40, subcell_fix: true}";
    const double coarse = DistortedSphere(stage, 2, 10, 0.3).reinitialize().error(3);
    const double fine = DistortedSphere(stage, 2, 20, 0.3).reinitialize().error(3);
    // One more order than the errors in cells show.
    CHECK(std::log2(coarse / fine) + 1 > 1.8);
}

TEST_CASE("the subcell fix pins the interface however long the iteration goes on") {
    const auto error = [](const std::string& iterations) {
        return DistortedSphere("{plugin: hamilton-jacobi, subcell_fix: true, iterations: " + iterations + "}", 2, 6,
                               0.3)
            .reinitialize()
            .error(0.5);
    };
    CHECK(error("1000") == doctest::Approx(error("100")).epsilon(1e-9).scale(0));
    CHECK(error("1000") < 0.03);
}

TEST_CASE("a level set five times too steep keeps its interface") {
    Bench bench(R"(
        grid: {size: [8, 64], cells: [8, 64], band: 30}
        boundaries: {x: periodic, y: slip}
        droplets: [expression: y - 31.7]
        stages: {reinitialization: {plugin: hamilton-jacobi, when: always, iterations: 60}})");
    bench.fill(fields::level_set, [](int, const Vector& x) { return 5 * (x[1] - 31.7); });
    bench.advance(1);
    CHECK(bench.error(fields::level_set, [](int, const Vector& x) { return x[1] - 31.7; }) < 0.2);
}
