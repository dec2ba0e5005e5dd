#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

namespace {

constexpr const char* probed = R"(
grid: {size: [1, 1, 1], cells: [16, 16, 16], origin: [0, 0, -1]}
boundaries: {y: {low: no-slip, high: {type: no-slip, velocity: [3, 0, 0]}}}
droplets: [sphere: {center: [0.5, 0.5, -0.5], radius: 0.3}]
stages:
  probes: {plugin: probes, points: [[0.41, 0.5, -0.5], [0.52, 0.77, -0.49], [0, 1, 0]]})";

} // namespace

TEST_CASE("linear fields are met exactly, on the borders of ranks too, and a wall has its own velocity") {
    Bench bench(probed);
    bench.fill(fields::velocity, [](const Vector& x) { return Vector{3 * x[1], x[0] - x[2], x[0] + 2 * x[2]}; });
    bench.fill(fields::pressure, [](const Vector& x) { return x[0] + 10 * x[1] + 100 * x[2]; });
    const std::vector<Column> columns = bench.measure().tables.at(0).columns;
    const std::vector<double> second{1, 2.31, 1.01, -0.46, -40.78};
    for (std::size_t c = 0; c < second.size(); ++c) {
        CHECK(columns[c].values[1] == doctest::Approx(second[c]).epsilon(1e-12));
    }
    CHECK(columns[4].values[0] == doctest::Approx(-44.59).epsilon(1e-12));
    CHECK(columns[1].values[2] == doctest::Approx(3).epsilon(1e-12));
    CHECK(std::abs(columns[5].values[1] - (length({0.02, 0.27, 0.01}) - 0.3)) < 0.004);
}

TEST_CASE("a point outside the box is refused") {
    CHECK_THROWS_WITH(Bench(probed, {"stages.probes.points=[[0, 0, 0], [0.5, 0.5, 0.5]]"}),
                      doctest::Contains("point 1 is outside the box: it has z = 0.5"));
}
