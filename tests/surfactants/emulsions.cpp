/// Coated droplets that touch, split and merge.
#include "../command/workspace.hpp"

#include <storage/hdf5.hpp>

#include <algorithm>
#include <csignal>

using namespace meniscus::testing;
using doctest::Approx;

namespace {

/// Each droplet has a coverage of its own, and the first is clean.
constexpr const char* emulsion = R"(format: 1
extends: methods/default
grid: {size: [16, 10], cells: [96, 60], origin: [0, -5]}
boundaries:
  x: periodic
  y: {low: {type: no-slip, velocity: [-5, 0]}, high: {type: no-slip, velocity: [5, 0]}}
fluids: {ambient: {density: 10, viscosity: 1}, droplet: {density: 10, viscosity: 1}, surface_tension: 2.5}
droplets: [random: {count: 10, radius: 1, seed: 1, min_gap: 0.3}]
initial: {velocity: [y, 0]}
time: {end: 12}
output: {fields_every: 3, diagnostics_every: 0.25, checkpoint_every: 7}
stages:
  saboteur: saboteur
  surfactant: {plugin: insoluble-surfactant, coverage: 0.05 * droplet, elasticity: 0.3, law: langmuir, diffusivity: 0.01}
)";

struct Emulsion : Workspace {
    explicit Emulsion(const std::string& stages = "") { write("case.yaml", emulsion + stages); }
};

const std::string changes = "  breakup: split\n  coalescence: {plugin: film-drainage, time: 1.5}\n";

} // namespace

TEST_CASE_FIXTURE(Emulsion, "each droplet of a dense sheared emulsion keeps its surfactant, and a clean one stays so") {
    expect(run("--set droplets.0.random.count=22 --set droplets.0.random.min_gap=0.15 --set fluids.surface_tension=10 "
               "--set stages.surfactant.coverage=0.02*droplet --set time.end=5"),
           0);
    Csv table = csv("out/droplets.csv");
    const std::vector<double>& amounts = table.columns["surfactant"];
    REQUIRE(amounts.size() > 400);
    for (std::size_t row = 0; row < amounts.size(); ++row) {
        CHECK(std::abs(amounts[row] - amounts[row % 22]) < 1e-10);
        CHECK(table.columns["coverage_min"][row] >= 0);
        CHECK((table.columns["coverage_max"][row] == 0) == (row % 22 == 0));
    }
    CHECK(std::stod(summary("/metrics/min_gap")) < 0.2);
}

TEST_CASE("the total holds as droplets split and merge, and such a run resumes bit for bit") {
    const Emulsion whole(changes);
    expect(whole.run(), 0);
    const std::string events = whole.read("out/events.csv");
    CHECK(occurrences(events, "split") > 0);
    CHECK(occurrences(events, "merge") > 0);
    Csv table = whole.csv("out/diagnostics.csv");
    std::vector<double> totals = table.columns["surfactant"];
    std::ranges::transform(totals, table.columns["vanished_surfactant"], totals.begin(), std::plus());
    CHECK(std::ranges::min(totals) == Approx(std::ranges::max(totals)).epsilon(1e-10));

    const Emulsion killed(changes);
    expect(killed.run("--resume", {"kill " + std::to_string(std::stoi(whole.summary("/steps")) - 1) + " 0"}),
           128 + SIGKILL);
    expect(killed.run("--resume"), 0);
    expect_same_bits(killed, whole);
}

TEST_CASE("1, 2 and 4 ranks agree") {
    const Emulsion one(changes);
    expect(one.run("--set time.end=3"), 0);
    const auto coverage_of = [](const Workspace& run) {
        return meniscus::storage::Hdf5Reader(run / "out/fields/000001.h5").read("coverage");
    };
    CHECK(std::ranges::max(coverage_of(one)) > 0.4);
    for (const std::string ranks : {"2", "4"}) {
        const Emulsion several(changes);
        expect(several.run("--set time.end=3 --ranks " + ranks), 0);
        expect_agreement(several, one, "000001.h5");
        CHECK(std::ranges::equal(coverage_of(several), coverage_of(one),
                                 [](double a, double b) { return std::abs(a - b) < 1e-9; }));
    }
}

TEST_CASE("with no elasticity the flow is that of a clean run, bit for bit") {
    const Emulsion passive;
    const Emulsion clean;
    expect(passive.run("--set time.end=3 --set stages.surfactant.elasticity=0"), 0);
    expect(clean.run("--set time.end=3 --set stages.surfactant=off"), 0);
    for (const std::string column : {"x", "y", "u", "deformation"}) {
        CHECK(passive.csv("out/droplets.csv").columns[column] == clean.csv("out/droplets.csv").columns[column]);
    }
}

TEST_CASE_FIXTURE(Emulsion, "the report has a scale for the coverage") {
    expect(meniscus("run case.yaml --out out --set time.end=0.1"), 0);
    CHECK(occurrences(read("out/report.html"), "<p>Coverage: 0 ") == 1);
}
