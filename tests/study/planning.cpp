#include "catalog/installation.hpp"
#include "contains.hpp"
#include "scratch_folder.hpp"
#include "study/validate.hpp"
#include "text/text.hpp"

#include <doctest/doctest.h>

using namespace meniscus;
using namespace meniscus::study;
using testing::contains;
using Names = std::vector<std::string>;

namespace {

Plan plan_of(const std::string& text, const Names& overrides = {}) {
    const testing::ScratchFolder folder;
    folder.write("a.yaml", "format: 1\npipeline: cases/capillary-wave\n" + text);
    Plan plan = read_plan(folder / "a.yaml", overrides);
    validate(plan, Catalog());
    return plan;
}

Names names_of(Plan plan) {
    Names names;
    for (const Variant* variant : plan.variants()) {
        names.push_back(variant->name);
    }
    return names;
}

} // namespace

TEST_CASE("A grid crosses the named variants with all values, and --set pins a key or changes the study") {
    const std::string text = "variants: {a: {}, b: {set: {parameters.ratio: 7}}}\nvary: {parameters.n: [8, 16]}";
    CHECK(names_of(plan_of(text)) == Names{"a_n=8", "a_n=16", "b_n=8", "b_n=16"});
    CHECK(names_of(plan_of(text, {"parameters.n=12"})) == Names{"a_n=12", "b_n=12"});
    CHECK(names_of(plan_of(text, {"vary.parameters.n=[10]"})) == Names{"a_n=10", "b_n=10"});
    CHECK(plan_of(text).variants()[2]->parameters.at("ratio") == 7);
    CHECK(plan_of(text, {"parameters.ratio=3"}).variants()[2]->parameters.at("ratio") == 3);
    CHECK(plan_of(text, {"ranks=2"}).variants()[0]->ranks == 2);
    CHECK(plan_of("title: Old").title == "Old");
    CHECK(plan_of("title: Old", {"title=New"}).title == "New");
}

TEST_CASE("One at a time, each case has its own baseline, and a value that changes nothing is not run") {
    const Plan plan = plan_of("mode: one-at-a-time\nvary: {parameters.n: [8, 16], parameters.ratio: [3]}\n"
                              "cases: {p: {set: {parameters.n: 8}}, q: {set: {parameters.n: 16}}}");
    CHECK(names_of(plan) == Names{"p_baseline", "p_n=16", "p_ratio=3", "q_baseline", "q_n=8", "q_ratio=3"});
    const Plan mixed = plan_of("variants: {a: {}, b: {pipeline: cases/oscillating-droplet}}\nvary: {time.end: [1, 2]}");
    CHECK(mixed.cases[0].baseline_of(1) == 0);
    CHECK(mixed.cases[0].baseline_of(3) == 2);
}

TEST_CASE("One at a time, a variant has a value for each varied key, also for those that it leaves alone") {
    Plan plan =
        plan_of("mode: one-at-a-time\nset: {parameters.n: 8}\nvariants: {paper: {set: {extends: methods/paper}}}\n"
                "vary: {parameters.n: [16], stages.advection: [semi-lagrangian], grid.cells.0: [n]}");
    const auto value = [&](std::size_t variant, const std::string& key) {
        const Pairs& settings = plan.variants().at(variant)->settings;
        return std::map(settings.begin(), settings.end()).at(key);
    };
    CHECK(value(0, "parameters.n") == "8");
    CHECK(value(1, "parameters.n") == "16");
    CHECK(value(1, "stages.advection") == "weno5");
    CHECK(value(1, "grid.cells.0") == "16");
    CHECK(value(3, "stages.advection") == "houc5");
}

TEST_CASE("A variant may say how its ranks split the grid") {
    CHECK(contains(plan_of("ranks: 2\nset: {grid.ranks: [1, 2]}").variants()[0]->resolved, "ranks: [1, 2]"));
}

TEST_CASE("No variant's folder leads outside, or is another's, or is one of the study's own files") {
    CHECK(names_of(plan_of("variants: {../x: {}, /X: {}, logs: {}, results.csv: {}}")) ==
          Names{"x", "X-2", "logs-2", "results.csv-2"});
}

TEST_CASE("A saved plan reads back, and one of a newer format is refused") {
    const testing::ScratchFolder folder;
    save_plan(plan_of("vary: {parameters.n: [8, 16]}"), folder.path());
    CHECK(names_of(load_plan(folder.path()).value()) == Names{"n=8", "n=16"});
    folder.write(plan_file, R"({"format": 2})");
    CHECK_THROWS_AS((void)load_plan(folder.path()), InputError);
}

TEST_CASE("A bad study is refused, with the place and the cause") {
    const std::string ten = "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]";
    const std::string levels = "vary: {parameters.n: [8, 16, 24]}\n";
    const std::vector<std::pair<std::string, std::string>> table{
        {"varry: {}", "Did you mean 'vary'?"},
        {"mode: one-by-one", "one-at-a-time"},
        {"vary: {stages.advection: [houc5, wenno5]}", "variant 'advection=wenno5' cannot run"},
        {"vary: {parameters.n: []}", "at least one value"},
        {"vary: {a: &ten " + ten + ", b: *ten, c: *ten, d: *ten}", "the limit is 2000"},
        {"variants: {a: {parameters.n: 8}}", "set"},
        {"compare: [maxx(v)]", "Did you mean 'max'?"},
        {"expect: {order(y): {at_least: 2}}", "'convergence'"},
        {"expect: {y: {within: much}}", "expect.y.within"},
        {"define: {a: 1 +* 2}", "is no formula"},
        {"define:\n  a: 0,5 * y", "has a comma"},
        {"define: {a: y = 2}", "has '='"},
        {"reference:\n  y: 1,0817", "has a comma"},
        {"expect:\n  y:\n    at_most: 0,125", "has a comma"},
        {"reference: {y: 2 * n}", "'n' is not a number"},
        {"reference: {y: 1 / 0}", "not a finite number"},
        {levels + "convergence: {over: time.dt, errors: [y]}", "not a key of 'vary'"},
        {levels + "convergence: {over: parameters.n, successive: [y]}", "constant ratio"}};
    for (const auto& [text, cause] : table) {
        std::string message;
        try {
            plan_of(text);
        } catch (const InputError& error) {
            message = error.what();
        }
        INFO(message);
        CHECK(contains(message, "a.yaml:"));
        CHECK(contains(message, cause));
    }
}

TEST_CASE("An empty study file is called that") {
    const testing::ScratchFolder folder;
    folder.write("a.yaml", "# to do\n");
    const std::string file = folder / "a.yaml";
    CHECK_THROWS_WITH((void)read_plan(file, {}), (file + ": the file is empty.").c_str());
}

TEST_CASE("Every variant of every shipped study is valid") {
    const Catalog catalog;
    int studies = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(shipped_pipelines() / "studies")) {
        if (entry.path().extension() != ".yaml") {
            continue;
        }
        ++studies;
        Plan plan = read_plan(entry.path(), {});
        // A build may leave out PETSc.
        for (Case& one : plan.cases) {
            std::erase_if(one.variants, [](const Variant& variant) {
                return contains(variant.label, "petsc") && !exists(shipped_plugins() / "petsc.so");
            });
        }
        CHECK_NOTHROW(validate(plan, catalog));
        CHECK(joined(plan.warnings) == "");
    }
    CHECK(studies > 0);
}
