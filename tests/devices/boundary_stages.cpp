/// A run gets the stages that its boundaries need, and no others.
#include "../command/workspace.hpp"
#include "junction.hpp"

using namespace meniscus::testing;

TEST_CASE("the stages of walls and open boundaries are added where they are needed, and can be swapped") {
    const Workspace workspace;
    workspace.write("case.yaml", junction);
    const auto count_of = [&](const std::string& arguments, const std::string& text) {
        const Outcome outcome = workspace.meniscus("check " + arguments);
        expect(outcome, 0);
        return occurrences(outcome.out, text);
    };
    for (const char* plugin : {"spherical-cap", "navier-slip", "duct-flow"}) {
        CHECK(count_of("case.yaml", plugin) == 1);
    }
    CHECK(count_of("case.yaml", "zero-gradient") == 0);
    CHECK(count_of("quickstart", "spherical-cap") == 0);

    CHECK(count_of("case.yaml --set stages.mine=duct-flow", "duct-flow") == 1);
    CHECK(count_of("case.yaml --set stages.inlet=min-gap --set stages.gaps=off", "inlet_default") == 1);
    expect(workspace.meniscus("check case.yaml --set stages.wetting=off"), 0, {"need the service 'wetting'"});
    expect(workspace.meniscus("check case.yaml --set stages.a=duct-flow --set stages.b=duct-flow"), 2, {"both offer"});
    expect(workspace.meniscus("check quickstart --set stages.wetting=spherical-cap"), 0, {"has no effect"});
    expect(workspace.meniscus("check quickstart --set stages.inlet.profile=uniform"), 0, {"has no effect"});
}
