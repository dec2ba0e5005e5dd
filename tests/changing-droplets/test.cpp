/// The SDK for droplets that come and go.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;
using doctest::Approx;

namespace {

constexpr const char* pair = R"(
    grid: {size: [48, 48], cells: [48, 48]}
    droplets: [sphere: {center: [24, 14], radius: 5}, sphere: {center: [24, 29.5], radius: 10}]
    stages: {spawning: spawner, droplets: droplet-statistics})";

void check_column(Bench& bench, const char* name, const std::vector<double>& expected) {
    CAPTURE(name);
    const std::vector<double> values = bench.measure_droplets(name);
    REQUIRE(values.size() == expected.size());
    for (std::size_t n = 0; n < values.size(); ++n) {
        CHECK(std::abs(values[n] - expected[n]) <= 2e-3 * expected[n]);
    }
}

} // namespace

TEST_CASE("kept values follow a merger and a split by their rules") {
    Bench bench(pair, {"stages.coalescence={plugin: film-drainage, time: 0}", "stages.breakup=split"});
    bench.advance(1);
    check_column(bench, "copied", {10});
    check_column(bench, "averaged", {18});
    check_column(bench, "summed", {30});

    bench.fill(fields::level_set, [](int /*droplet*/, const Vector& x) {
        return std::min(std::hypot(x[0] - 24, x[1] - 13) - 4, std::hypot(x[0] - 24, x[1] - 30) - 8);
    });
    bench.advance(1);
    check_column(bench, "copied", {10, 10});
    check_column(bench, "averaged", {18, 18});
    check_column(bench, "summed", {24, 6});
    check_column(bench, "bulk", {24, 6});
    CHECK(bench.field(fields::level_set).listed().back() == 2);
}

TEST_CASE("new droplets take the next numbers and their own volumes, and those that are gone have no rows") {
    Bench bench(pair, {"stages.spawning.radius=4", "stages.correction={plugin: icls, every: 100}"});
    bench.advance(1, 20);
    const LevelSets& level_sets = bench.field(fields::level_set);
    CHECK(level_sets.count() == 22);
    CHECK(std::ranges::equal(level_sets.listed(), std::array{20, 21}));
    CHECK(level_sets.events().front().kind == Event::Kind::vanish);
    CHECK(level_sets.events().back().kind == Event::Kind::enter);
    check_column(bench, "copied", {0, 0});
    check_column(bench, "bulk", {50.265, 50.265});
    CHECK(bench.measure_droplets("volume").at(0) == Approx(3.14159 * 16).epsilon(1e-9).scale(0));
    CHECK(bench.measure_droplets("x").at(1) == Approx(16).scale(0));
}

TEST_CASE("a stage that does not say what becomes of its values is refused") {
    CHECK_THROWS_WITH_AS(Bench(pair, {"stages.spawning.keeps=without-rules"}),
                         doctest::Contains("does not say what becomes of its 'averaged'"), InputError);
}
