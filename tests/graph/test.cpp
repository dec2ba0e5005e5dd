#include "graph/stage_graph.hpp"

#include <doctest/doctest.h>

#include <functional>
#include <random>

using namespace meniscus;

namespace {

using Stages = std::vector<StageEntry>;

constexpr Field<ScalarField> dye{"dye"};
constexpr Field<ScalarField> heat{"heat"};

StageEntry stage(const std::string& id, const std::function<void(Description&)>& describe,
                 std::vector<std::string> after = {}) {
    Description description;
    describe(description);
    StageEntry entry;
    entry.plugin = std::make_shared<Plugin>(Plugin{"plugin", {}, description.facts(), nullptr, nullptr});
    entry.id = id;
    entry.where = "case.yaml:1:1: stages." + id;
    entry.after = std::move(after);
    return entry;
}

StageEntry writer(const std::string& id) {
    return stage(id, [](Description& d) { d.writes(dye); });
}

StageEntry updater(const std::string& id, int precedence, std::vector<std::string> after = {}) {
    const auto describe = [&](Description& d) { d.updates(dye, precedence); };
    return stage(id, describe, std::move(after));
}

StageGraph graph_of(const Stages& stages, Producers producers = Producers::required) {
    static const Catalog catalog;
    return order_stages(stages, catalog, producers);
}

/// The IDs in order, or the error.
std::string outcome(const Stages& stages, Producers producers = Producers::required) {
    try {
        std::string ids;
        for (const StageEntry& entry : graph_of(stages, producers).stages) {
            ids += (ids.empty() ? "" : " ") + entry.id;
        }
        return ids;
    } catch (const InputError& error) {
        return error.what();
    }
}

void check_refused(const Stages& stages, const std::vector<std::string>& phrases) {
    const std::string message = outcome(stages);
    CHECK_MESSAGE(message.starts_with("case.yaml:1:1: stages."), message);
    for (const std::string& phrase : phrases) {
        CHECK_MESSAGE(message.find(phrase) != std::string::npos, message);
    }
}

/// A few stages with random ports on three fields. Many such sets are invalid.
Stages random_stages(std::mt19937& random) {
    constexpr std::array names{"dye", "heat", "salt"};
    const auto add_ports = [&](Description& d) {
        for (const char* name : names) {
            const Field<ScalarField> field{name};
            const std::array<std::function<void()>, 5> ports{
                [&] { d.reads_previous(field).optional(); }, [&] { d.writes(field); },
                [&] { d.updates(field, static_cast<int>(random() % 9)); }, [&] { d.adds_to(field); },
                [&] { d.reads(field).optional(); }};
            if (const std::size_t choice = random() % 10; choice < ports.size()) {
                ports.at(choice)();
            }
        }
        if (random() % 5 == 0) {
            d.outside_steps();
        }
    };
    Stages stages;
    for (std::size_t count = 3 + random() % 5; stages.size() < count;) {
        const std::string id{static_cast<char>('a' + random() % 26), static_cast<char>('0' + stages.size())};
        stages.push_back(stage(id, add_ports));
        if (stages.size() > 1 && random() % 6 == 0) {
            stages.back().after = {stages[random() % (stages.size() - 1)].id};
        }
    }
    return stages;
}

/// Whether the order breaks the rule of access, or an `after`, between two stages.
bool out_of_order(const StageEntry& earlier, const StageEntry& later) {
    for (const Port& first : earlier.plugin->facts.ports) {
        for (const Port& second : later.plugin->facts.ports) {
            if (first.field == second.field && first.access > second.access) {
                return true;
            }
        }
    }
    return std::ranges::count(earlier.after, later.id) > 0;
}

} // namespace

TEST_CASE("the users of a field run in the order of their access") {
    CHECK(outcome({stage("a", [](Description& d) { d.reads(dye); }), stage("c", [](Description& d) { d.adds_to(dye); }),
                   stage("b", [](Description& d) { d.adds_to(dye); }), updater("d", 2), updater("e", 1), writer("f"),
                   stage("g", [](Description& d) { d.reads_previous(dye); })}) == "g f e d b c a");
}

TEST_CASE("'after' moves one updater and leaves the others in their order") {
    CHECK(outcome({updater("a", 1), updater("b", 2, {"d"}), updater("c", 3), updater("d", 4)}) == "a c d b");
}

TEST_CASE("equal precedence needs something else to decide") {
    check_refused({updater("a", 1), updater("b", 1)}, {"'a' and 'b'", "'dye'", "after: [a]"});
    CHECK(outcome({updater("a", 1, {"b"}), updater("b", 1)}) == "b a");
    CHECK(outcome({updater("a", 1, {"c"}), updater("b", 1), stage("c", [](Description&) {}, {"b"})}) == "b c a");
}

TEST_CASE("a stage may have several ports on a field, and kept fields are private") {
    const auto reads_and_updates = [](Description& d) {
        d.reads(dye, Reach{2});
        d.updates(dye, 1);
    };
    CHECK(outcome({updater("a", 2), stage("b", reads_and_updates)}) == "b a");
    CHECK(
        graph_of({writer("a"), stage("b", [](Description& d) { d.keeps(Field<VectorField>{"dye"}); })}).edges.empty());
}

TEST_CASE("a provider comes before its users, and other stages outside the steps come last") {
    const StageEntry user = stage("y", [](Description& d) { d.uses(services::poisson); });
    const auto provider = [](Description& d) { d.outside_steps().offers(services::poisson); };
    CHECK(outcome({user, stage("z", provider), stage("a", [](Description& d) { d.outside_steps(); })}) == "z y a");
    check_refused({user}, {"service 'poisson'", "no stage offers it", "fft (poisson)"});
    check_refused({user, stage("a", provider), stage("b", provider)}, {"'a' and 'b' both offer"});
}

TEST_CASE("a contribution comes before the stage that gathers it, and is refused without one") {
    static constexpr Service<Shape> parts{"parts"};
    const StageEntry gatherer = stage("b", [](Description& d) { d.gathers(parts); });
    const auto contributes = [](Description& d) { d.contributes(parts); };
    const StageEntry offerer = stage("c", [](Description& d) { d.offers(parts); });
    CHECK(outcome({gatherer, stage("y", contributes), stage("z", contributes)}) == "y z b");
    CHECK(outcome({gatherer, offerer}) == "b c");
    CHECK(outcome({gatherer}) == "b");
    CHECK(outcome({offerer}) == "c");
    check_refused({stage("y", contributes)}, {"service 'parts'", "no stage gathers it"});
}

TEST_CASE("a field that is read needs a producer, unless it can do without") {
    const StageEntry reader = stage("a", [](Description& d) { d.reads(fields::velocity); });
    check_refused({reader}, {"reads 'velocity'", "prescribed-velocity (flow)"});
    check_refused({stage("a", [](Description& d) { d.reads_previous(dye); })}, {"no plugin on the search path"});
    CHECK(outcome({reader}, Producers::optional) == "a");
    CHECK(outcome({stage("a", [](Description& d) {
              d.reads(dye).optional();
              d.reads(fields::level_set);
              d.reads(fields::jump);
              d.reads_previous(fields::driving_force);
          })}) == "a");
}

TEST_CASE("two writers, two kinds and cycles are refused by name") {
    check_refused({writer("a"), writer("b")}, {"'a' and 'b' both write 'dye'"});
    check_refused({writer("a"), stage("b", [](Description& d) { d.reads(Field<VectorField>{"dye"}); })},
                  {"'dye'", "'vector' in stage 'b'", "'scalar' in stage 'a'"});
    check_refused({updater("a", 1, {"a"})}, {"cycle"});
    const auto converter = [](const std::string& id, Field<ScalarField> from, Field<ScalarField> to) {
        return stage(id, [&](Description& d) {
            d.reads(from);
            d.writes(to);
        });
    };
    check_refused(
        {converter("a", dye, heat), converter("b", heat, dye)},
        {"cycle", "'a' must come before 'b', because of 'heat'", "'b' must come before 'a', because of 'dye'"});
}

TEST_CASE("a viscous stress that would act twice is refused") {
    const auto solves = [](Description& d) { d.solves_viscosity(); };
    const StageEntry solver = stage("a", solves);
    check_refused({solver, stage("b", [](Description& d) { d.role("momentum"); })},
                  {"stages.b", "would act twice", "'a'", "yields_viscosity"});
    check_refused({solver, stage("b", solves)}, {"would act twice"});
    CHECK(outcome({solver, stage("b", [](Description& d) { d.role("momentum").yields_viscosity(); })}) == "a b");
}

TEST_CASE("the DOT text has no needless edges and keeps an ID as text") {
    const std::string dot = to_dot(graph_of({updater("a\"];\\N&", 1), updater("b", 2), updater("c", 3)}));
    CHECK(dot.find(R"(stage0 [label="a\"];\\N&amp;\nplugin"])") != std::string::npos);
    CHECK(dot.find(R"(stage0 -> stage1 [label="dye"])") != std::string::npos);
    CHECK(dot.find("stage0 -> stage2") == std::string::npos);
}

TEST_CASE("any stage set gives the same order, or the same error, whatever its order in the file") {
    std::mt19937 random(2018);
    int valid = 0;
    for (int trial = 0; trial < 400; ++trial) {
        CAPTURE(trial);
        Stages stages = random_stages(random);
        const std::string expected = outcome(stages);
        for (int shuffle = 0; shuffle < 4; ++shuffle) {
            std::ranges::shuffle(stages, random);
            CHECK(outcome(stages) == expected);
        }
        if (expected.starts_with("case.yaml")) {
            continue;
        }
        ++valid;
        const Stages ordered = graph_of(stages).stages;
        REQUIRE(ordered.size() == stages.size());
        for (std::size_t later = 0; later < ordered.size(); ++later) {
            for (std::size_t earlier = 0; earlier < later; ++earlier) {
                CHECK_FALSE(out_of_order(ordered[earlier], ordered[later]));
            }
        }
    }
    CHECK(valid > 100);
}
