#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;
using doctest::Approx;

TEST_CASE("the front is the tip of the leading droplet, or the wall that a layer reaches") {
    const std::string pipeline = R"(
        grid: {size: [2, 1, 1], cells: [48, 24, 24], origin: [1, 0, 0]}
        boundaries: {x: slip, y: slip, z: slip}
        droplets: [sphere: {center: [1.4, 0.4, 0.5], radius: 0.3}, sphere: {center: [2.31, 0.6, 0.5], radius: 0.25}]
        stages: {front: front})";
    CHECK(Bench(pipeline).measure("front") == Approx(2.56).epsilon(1e-3).scale(0));
    CHECK(Bench(pipeline, {"stages.front.axis=z"}).measure("front") == Approx(0.8).epsilon(2e-3).scale(0));
    CHECK(Bench(pipeline, {"droplets=[expression: y - 0.3]"}).measure("front") == Approx(3).scale(0));
    CHECK(Bench(pipeline, {"droplets=[]"}).measure("front") == 1);
}
