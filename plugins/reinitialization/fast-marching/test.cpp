#include "../distorted_sphere.hpp"

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("the distance converges at second order") {
    for (const int dimension : {2, 3}) {
        const double coarse = DistortedSphere("fast-marching", dimension, 10, 0.3).reinitialize().error(4);
        const double fine = DistortedSphere("fast-marching", dimension, 20, 0.3).reinitialize().error(4);
        MESSAGE(dimension, "D: ", coarse, " and ", fine, " cells");
        CHECK(fine < 0.05);
        // One more order than the errors in cells show.
        CHECK(std::log2(coarse / fine) + 1 > 1.8);
    }
}

TEST_CASE("the distance from a plane is exact, also through cell centres") {
    Bench bench(R"(
        grid: {size: [40, 40], cells: [40, 40]}
        droplets: [expression: abs(y - 20) - 9.5]
        stages: {reinitialization: {plugin: fast-marching, when: always}})");
    const auto layer = [](int, const Vector& x) { return std::abs(x[1] - 20) - 9.5; };
    bench.fill(fields::level_set, [&](int, const Vector& x) { return 1.7 * layer(0, x); });
    bench.advance(1);
    CHECK(bench.error(fields::level_set, layer, 5.5) < 1e-12);
}

TEST_CASE("a sheet that is thinner than a cell gains no volume") {
    for (const int dimension : {2, 3}) {
        const double held = growth_of_sheet("fast-marching", dimension, "held");
        const double redistanced = growth_of_sheet("fast-marching", dimension, "redistanced");
        MESSAGE(dimension, "D: ", held, ", and redistanced ", redistanced);
        CHECK(held < 1.01);
        CHECK(held > 0.7);
        CHECK(redistanced > 1.1);
    }
}
