#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;
using doctest::Approx;

TEST_CASE("a chain across a periodic boundary, a pair and a lone droplet are three clusters") {
    Bench bench(R"(
        grid: {size: [1, 1], cells: [64, 64]}
        droplets:
          - sphere: {center: [0.5, 0.8], radius: 0.1}
          - sphere: {center: [0.11, 0.2], radius: 0.1}
          - sphere: {center: [0.685, 0.2], radius: 0.1}
          - sphere: {center: [0.5, 0.59], radius: 0.1}
          - sphere: {center: [0.9, 0.2], radius: 0.1}
          - sphere: {center: [0.75, 0.8], radius: 0.1}
        stages: {clusters: {plugin: clusters, gap: 0.02}})");
    CHECK(bench.measure_droplets("cluster") == std::vector<double>{0, 1, 1, 0, 1, 5});
    CHECK(bench.measure_droplets("neighbours") == std::vector<double>{1, 1, 1, 1, 2, 0});
    const std::vector<double> exact{0.01, 0.01, 0.015, 0.01, 0.01, 0.05};
    const std::vector<double> nearest = bench.measure_droplets("nearest_gap");
    for (std::size_t n = 0; n < exact.size(); ++n) {
        CHECK(nearest.at(n) == Approx(exact[n]).epsilon(2.5e-3).scale(0));
    }
    CHECK(bench.measure("clusters") == 3);
    CHECK(bench.measure("largest_cluster") == 3);
    CHECK(bench.measure("mean_neighbours") == 1);
    CHECK(bench.measure("mean_cluster_size") == 2);

    const Measurements::Table sizes = bench.measure().tables.at(0);
    CHECK(sizes.columns.at(0).values == std::vector<double>{1, 2, 3});
    CHECK(sizes.columns.at(1).values == std::vector<double>{1, 1, 1});
}
