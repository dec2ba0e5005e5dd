/// `meniscus benchmark`. Only sums and ratios of its times are checked, since they hold on any machine.
#include "workspace.hpp"

#include <sstream>

using namespace meniscus::testing;

namespace {

constexpr const char* small_bubble = "benchmark benchmarks/bubble-64 --set parameters.n=32 ";

/// The number after a label in a text.
double figure(const std::string& text, const std::string& label) {
    const std::size_t place = text.find(label);
    REQUIRE_MESSAGE(place != std::string::npos, label);
    double value = 0;
    std::istringstream(text.substr(place + label.size())) >> value;
    return value;
}

} // namespace

TEST_CASE_FIXTURE(Workspace, "the benchmark's stages and the framework add up to the step") {
    for (const std::string ranks : {"1", "2"}) {
        const Outcome outcome = meniscus(small_bubble + ("--steps 3 --ranks " + ranks));
        expect(outcome, 0);
        CHECK(occurrences(outcome.out, "32 x 32 x 32 cells, 1 level set(s), " + ranks + " rank(s), 3 steps") == 1);
        CHECK(figure(outcome.out, "\n  FFT pair ") == 1);

        std::istringstream rows(outcome.out.substr(outcome.out.find("share\n") + 6));
        double sum = 0;
        std::string name;
        for (double pairs = 0; rows >> name >> pairs && name != "step"; std::getline(rows, name)) {
            CHECK(pairs >= 0);
            sum += pairs;
        }
        CHECK(sum == doctest::Approx(figure(outcome.out, "\n  step ")).epsilon(0.01).scale(0));
        CHECK(occurrences(outcome.out, "\n  poisson ") == 1);
    }
    CHECK(!has("out"));
}

TEST_CASE_FIXTURE(Workspace, "the benchmark compares each further file with the first") {
    const Outcome outcome = meniscus(small_bubble + std::string("benchmarks/bubble --steps 1"));
    expect(outcome, 0);
    CHECK(figure(outcome.out, "against bubble-64:") == 2);
}

TEST_CASE_FIXTURE(Workspace, "the benchmark refuses bad input before it times anything") {
    const Outcome outcome = meniscus(small_bubble + std::string("missing.yaml"));
    expect(outcome, 2);
    CHECK(outcome.out.empty());
    expect(meniscus(small_bubble + std::string("--steps 0")), 2, {"--steps"});
    expect(meniscus(small_bubble + std::string("--set time.end=1e-6")), 2, {"time.end comes within"});
}
