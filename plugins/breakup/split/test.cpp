#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using doctest::Approx;

namespace {

struct Ball {
    Vector center;
    double radius;
};

/// A box of 48 cells a side, with one level set that holds the balls. Along periodic axes they have images.
Bench with_balls(int dimension, const std::vector<Ball>& balls, const std::vector<std::string>& overrides = {}) {
    const std::string sides = dimension == 2 ? "[48, 48]" : "[48, 48, 48]";
    std::string formula = "99";
    for (const auto& [center, radius] : balls) {
        std::string squares = "0";
        for (int axis = 0; axis < dimension; ++axis) {
            const std::string offset =
                "abs(" + std::string(1, "xyz"[axis]) + " - " + std::to_string(center[axis]) + ")";
            squares += " + (24 - abs(" + offset + " - 24))^2";
        }
        formula += ", sqrt(" + squares + ") - " + std::to_string(radius);
    }
    return Bench(
        "grid: {size: " + sides + ", cells: " + sides + "}\ndroplets: [{expression: 'min(" + formula +
            ")', redistance: false}]\nstages: {breakup: split, droplets: droplet-statistics, all: diagnostics}",
        overrides);
}

double volume_of(int dimension, double radius) {
    return std::numbers::pi * radius * radius * (dimension == 2 ? 1 : 4 * radius / 3);
}

std::vector<Event> events_of(Bench& bench) {
    const std::span<const Event> events = bench.field(fields::level_set).events();
    return {events.begin(), events.end()};
}

} // namespace

TEST_CASE("the largest piece keeps the number, the others go by position, and a speck vanishes") {
    for (const int dimension : {2, 3}) {
        CAPTURE(dimension);
        const double z = dimension == 2 ? 0 : 1;
        const std::vector<Ball> balls{{{46.3, 1.2, 47 * z}, 8},
                                      {{11.4, 6.3, 2 * z}, 3.5},
                                      {{30.2, 24.1, 24 * z}, 5},
                                      {{20.5, 40.5, 10.5 * z}, 1.1}};
        Bench bench = with_balls(dimension, balls);
        CHECK(bench.measure_droplets("pieces") == std::vector{4.0});
        const double whole = bench.measure("volume");
        bench.advance(1);

        const std::vector<Event> events = events_of(bench);
        REQUIRE(events.size() == 3);
        CHECK((events[0].kind == Event::Kind::split && events[0].droplet == 1 && events[0].other == 0));
        CHECK((events[1].kind == Event::Kind::vanish && events[1].droplet == -1 && events[1].other == 0));
        CHECK((events[2].kind == Event::Kind::split && events[2].droplet == 2 && events[2].other == 0));
        CHECK(bench.measure("volume") + bench.measure("vanished_volume") == Approx(whole).epsilon(2e-4).scale(0));
        CHECK(bench.measure_droplets("pieces") == std::vector{1.0, 1.0, 1.0});
        for (std::size_t n = 0; n < 3; ++n) {
            CHECK(bench.measure_droplets("volume").at(n) ==
                  Approx(volume_of(dimension, balls[n].radius)).epsilon(0.01).scale(0));
            CHECK(std::abs(bench.measure_droplets("volume_error").at(n)) < 1e-3);
            CHECK(std::abs(std::remainder(bench.measure_droplets("x").at(n) - balls[n].center[0], 48)) < 0.02);
        }

        // Each level set is now the distance from its own ball, also where another ball was.
        const auto distance = [&](int droplet, const Vector& x) {
            Vector offset{};
            for (int axis = 0; axis < dimension; ++axis) {
                offset[axis] = std::remainder(x[axis] - balls[droplet].center[axis], 48);
            }
            return length(offset) - balls[droplet].radius;
        };
        CHECK(bench.error(fields::level_set, distance, 3) < 0.3);
        bench.advance(1);
        CHECK(events_of(bench).empty());
    }
}

TEST_CASE("of equal pieces the first keeps the number") {
    Bench bench = with_balls(2, {{{36, 24, 0}, 6.0000001}, {{12, 24, 0}, 6}});
    bench.advance(1);
    CHECK(bench.measure_droplets("x").at(0) == Approx(12).scale(0));
}

TEST_CASE("a ring, a coil and a layer around the periodic box stay whole") {
    for (const char* formula : {"abs(sqrt((x - 24)^2 + (y - 24)^2) - 14) - 3",
                                "abs(y - 24 - 12 * sin(pi * x / 12)) - 7", "abs(x - 24) - 5"}) {
        CAPTURE(formula);
        Bench bench = with_balls(2, {{{24, 24, 0}, 9}}, {std::string("droplets.0.expression=") + formula});
        bench.advance(1);
        CHECK(events_of(bench).empty());
    }
}

TEST_CASE("the piece on an inflow keeps the number, however small") {
    Bench bench = with_balls(2, {{{24, 0, 0}, 9}},
                             {"boundaries={x: slip, y: {low: outflow, high: {type: inflow, velocity: [0, -1]}}}",
                              "droplets.0.expression=min(sqrt((x - 24)^2 + (y - 48)^2) - 3, "
                              "sqrt((x - 24)^2 + (y - 30)^2) - 9)"});
    bench.advance(1);
    CHECK(bench.measure_droplets("y").at(0) > 45);
    CHECK(bench.measure_droplets("y").at(1) == Approx(30).epsilon(1e-3).scale(0));
}

TEST_CASE("a droplet that is too small vanishes, and has no more rows") {
    Bench bench = with_balls(2, {{{12, 24, 0}, 6}, {{36, 24, 0}, 3}});
    bench.advance(1);
    bench.fill(fields::level_set, [](int droplet, const Vector& x) {
        return droplet == 0 ? std::hypot(x[0] - 12, x[1] - 24) - 1 : std::hypot(x[0] - 36, x[1] - 24) - 3;
    });
    bench.advance(1);
    CHECK(bench.measure("droplet_count") == 1);
    CHECK(bench.measure_droplets("x").at(0) == Approx(36).scale(0));
    CHECK(bench.measure("vanished_volume") == Approx(volume_of(2, 6)).epsilon(2e-3).scale(0));
    CHECK(bench.warnings().back().find("over 1%") != std::string::npos);
}

TEST_CASE("one level set for all is refused") {
    CHECK_THROWS_WITH_AS(with_balls(2, {{{24, 24, 0}, 9}}, {"level_sets=single"}),
                         doctest::Contains("needs a level set for each droplet"), InputError);
}

TEST_CASE("a layer around the periodic box that breaks in one place becomes one droplet across the boundary") {
    Bench bench = with_balls(2, {{{24, 24, 0}, 9}}, {"droplets.0.expression=abs(y - 24) - 5"});
    bench.advance(1);
    bench.fill(fields::level_set, [](int /*droplet*/, const Vector& x) {
        return std::hypot(std::remainder(x[0] - 2, 48), x[1] - 24) - 5;
    });
    bench.advance(1);
    CHECK(events_of(bench).empty());
    CHECK(bench.measure_droplets("x").at(0) == Approx(2).epsilon(1e-3).scale(0));
    CHECK(bench.measure_droplets("deformation").at(0) < 1e-3);
}
