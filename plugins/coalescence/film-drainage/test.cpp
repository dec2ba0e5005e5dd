#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

namespace {

/// Three in a row, the first two across the periodic boundary. The gaps are a half and one and a half cells.
constexpr const char* row = R"(
    grid: {size: [64, 32], cells: [64, 32]}
    droplets:
      - sphere: {center: [5, 16], radius: 6}
      - sphere: {center: [55.5, 16], radius: 7}
      - sphere: {center: [17.5, 16], radius: 5}
    stages:
      coalescence: {plugin: film-drainage, time: 1}
      breakup: split
      correction: {plugin: icls, every: 1000}
      droplets: droplet-statistics)";

std::vector<int> listed(Bench& bench) {
    const std::span<const int> droplets = bench.field(fields::level_set).listed();
    return {droplets.begin(), droplets.end()};
}

} // namespace

TEST_CASE("two droplets become one piece with their volume, once their time is up") {
    Bench bench(row);
    const std::vector<double> volumes = bench.measure_droplets("volume");
    bench.advance(0.1, 10);
    CHECK(listed(bench) == std::vector{0, 1, 2});
    bench.advance(0.1);
    const Event event = bench.field(fields::level_set).events().front();
    CHECK((event.kind == Event::Kind::merge && event.droplet == 0 && event.other == 1));
    CHECK(event.volume == Approx(volumes[0] + volumes[1]).epsilon(1e-12).scale(0));
    CHECK(bench.measure_droplets("volume").at(0) == Approx(event.volume).epsilon(1e-9).scale(0));
    CHECK(bench.measure_droplets("x").at(0) == Approx((5 * 36 - 8.5 * 49) / 85).epsilon(0.02).scale(0));
    bench.advance(0.1, 20);
    CHECK(listed(bench) == std::vector{0, 2});
    CHECK(bench.measure_droplets("pieces") == std::vector{1.0, 1.0});
}

TEST_CASE("a wider gap takes in the third, whose contact goes on through the first merger") {
    Bench bench(row, {"stages.coalescence.gap=2"});
    bench.advance(0.1, 12);
    CHECK(listed(bench) == std::vector{0});
    CHECK(bench.measure_droplets("pieces") == std::vector{1.0});
}

TEST_CASE("the time starts again when a gap opens") {
    Bench bench(row);
    const auto set_radius = [&](double radius) {
        bench.fill(fields::level_set, [radius](int droplet, const Vector& x) {
            return std::hypot(x[0] - std::array{5.0, 55.5, 17.5}.at(droplet), x[1] - 16) -
                   std::array{6.0, radius, 5.0}.at(droplet);
        });
    };
    bench.advance(0.1, 8);
    set_radius(6);
    bench.advance(0.1);
    set_radius(7);
    bench.advance(0.1, 10);
    CHECK(listed(bench).size() == 3);
    bench.advance(0.1);
    CHECK(listed(bench).size() == 2);
}

TEST_CASE("pieces that have just parted do not merge again until they have been apart") {
    Bench bench(row, {"stages.coalescence={time: 0, gap: 2}", "droplets=[sphere: {center: [32, 16], radius: 13}]",
                      "stages.correction=off"});
    const auto set_gap = [&](double gap) {
        const bool is_one = listed(bench).size() == 1;
        bench.fill(fields::level_set, [=](int droplet, const Vector& x) {
            const double along = is_one ? std::abs(x[0] - 32) : (2 * droplet - 1) * (x[0] - 32);
            return std::hypot(along - 5 - 0.5 * gap, x[1] - 16) - 5;
        });
        bench.advance(0.1, 3);
        return listed(bench).size();
    };
    CHECK(set_gap(1.5) == 2);
    CHECK(set_gap(3.2) == 2);
    CHECK(set_gap(1.5) == 1);
}

TEST_CASE("a contact goes on through a merger with a droplet that is parting from the same partner") {
    Bench bench(row, {"stages.coalescence.gap=2", "grid={size: [64, 48], cells: [64, 48]}",
                      "droplets=[{expression: 'sqrt((abs(x - 32) - 6.75)^2 + (y - 16)^2) - 6', redistance: false}, "
                      "sphere: {center: [32, 27.5], radius: 6}]"});
    bench.advance(0.1, 2);
    CHECK(listed(bench).size() == 3);
    bench.advance(0.1, 12);
    CHECK(listed(bench).size() == 1);
}
