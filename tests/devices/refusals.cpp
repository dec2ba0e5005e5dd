/// A device that cannot be right gets a message that names the cause.
#include "../command/workspace.hpp"
#include "junction.hpp"

using namespace meniscus::testing;

TEST_CASE("bad devices are refused, and doubtful ones get a warning") {
    const Workspace workspace;
    workspace.write("case.yaml", junction);
    const auto check = [&](const std::string& more, int status, const std::string& cause) {
        workspace.write("more.yaml", "format: 1\nextends: case.yaml\n" + more + "\n");
        INFO(more);
        expect(workspace.meniscus("check more.yaml"), status, {cause});
    };
    check("solids: [box: {low: [4 * w, -w], high: [5 * w, 3 * w]}]", 2, "no path through the fluid");
    check("solids: [box: {low: [3 * w, 0.51 * w], high: [6 * w, 0.54 * w]}]", 2, "thinner than a cell");
    check("solids: [box: {low: [3 * w, 0.4 * w], high: [6 * w, 0.6 * w]}]", 0, "only 1.6 cells thick");
    check("solids: [sphere: {center: [5, 0.5], radius: 0.2}]", 0, "touches no fluid");
    check("solids: [{sphere: {center: [4 * w, w], radius: w / 3}, velocity: [U, 0]}]", 2, "crosses its surface");
    check("openings: {outlet: {pressure: null, flow_rate: -U * w}}", 2, "do not cancel");
    check("openings: {outlet: {flow_rate: -U * w}}", 2, "not both");
    check("openings: {second: {side: x-low, flow_rate: 0}}", 2, "overlaps the opening 'oil'");
    check("openings: {water: {inside: 5 * w - x}}", 2, "no channel reaches");
    check("boundaries: {x: {high: outflow}}", 2, "does not mix");
    check("walls: {contact_angle: 2.1}", 2, "degrees");
    check("droplets: [sphere: {center: [5 * w, 1.6 * w], radius: 0.3 * w}]", 2, "in a solid");
    check("stages: {projection: fast-p-star}", 2, "knows nothing of solids");
    check("stages: {reinitialization: fast-marching}", 0, "knows nothing of solids");
}

TEST_CASE("check gives the narrowest channel, and draws the set-up even if an inlet is blocked") {
    const Workspace workspace;
    workspace.write("case.yaml", std::string(junction) + "solids: [box: {low: [4 * w, 0], high: [5 * w, 0.29 * w]}]\n");
    const Outcome outcome = workspace.meniscus("check case.yaml --picture open.png");
    expect(outcome, 0);
    CHECK(occurrences(outcome.out, "narrowest channel is 6 cells") == 1);
    expect(workspace.meniscus("check case.yaml --picture shut.png --set solids.0.box.high.1=w*2"), 2);
    CHECK(workspace.read("open.png").substr(1, 3) == "PNG");
    CHECK(workspace.read("shut.png") != workspace.read("open.png"));
}
