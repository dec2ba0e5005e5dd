/// The analysis, on run folders that are made here from formulas.
#include "contains.hpp"
#include "frames.hpp"
#include "scratch_folder.hpp"
#include "study/field_distance.hpp"
#include "study/outline.hpp"
#include "study/tables.hpp"

#include <meniscus/error.hpp>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using namespace meniscus::study;
using doctest::Approx;
using testing::contains;
using testing::ScratchFolder;

namespace {

/// A study over n = 4, 8, 16, whose runs have e = 1/n^3, q = 5 + 1/n^2, and two droplets.
struct Finished {
    explicit Finished(const std::string& text) {
        folder.write("a.yaml", "format: 1\npipeline: cases/capillary-wave\nvary: {parameters.n: [4, 8, 16]}\n" + text);
        plan = read_plan(folder / "a.yaml", {});
        for (Variant* variant : plan.variants()) {
            const double n = variant->parameters["n"] = std::stod(variant->settings.front().second);
            folder.write("inputs/" + variant->name + ".yaml", variant->input_text());
            folder.write(variant->name + "/summary.json",
                         fmt::format(R"({{"status": "finished", "steps": 2, "metrics": {{"e": {}, "q": {}}}}})",
                                     1 / (n * n * n), 5 + 1 / (n * n)));
            folder.write(variant->name + "/diagnostics.csv",
                         "step,time,a,surface_energy\n0,0,1,7\n1,1,-4,7\n2,2,3,7\n");
            folder.write(variant->name + "/droplets.csv", "step,time,v\n0,0,0\n0,0,0\n1,1,2\n1,1,4\n2,2,1\n2,2,2\n");
        }
        results = gather(plan.cases[0], folder.path());
    }

    ScratchFolder folder;
    Plan plan;
    CaseResults results;
};

} // namespace

TEST_CASE("Metrics come from the summary, the columns and formulas") {
    const Finished study("define: {b: n * a + steps, c: b * floor(time + 5D-1)}\n"
                         "compare: [v, max(v), min(a), max_abs(a), mean(a), first(b), c, stepss]");
    const Numbers expected{{"v", 1.5},     {"max(v)", 3},   {"min(a)", -4}, {"max_abs(a)", 4},
                           {"mean(a)", 0}, {"first(b)", 6}, {"c", 28}};
    for (const auto& [metric, value] : expected) {
        CHECK(study.results.outcomes[0].value(metric) == value);
    }
    CHECK(contains(study.results.warnings.at(0), "Did you mean 'steps'?"));
}

TEST_CASE("A formula may have the name of a column that is newer than the study") {
    CHECK(Finished("compare: [surface_energy]").results.outcomes[0].value("surface_energy") == 7);
    const Finished study("define: {surface_energy: 2 * a}\ncompare: [min(surface_energy)]");
    CHECK(study.results.outcomes[0].value("min(surface_energy)") == -8);
    CHECK(study.results.warnings.empty());
}

TEST_CASE("Orders come from errors, from a reference value, and from successive solutions") {
    const Finished blind("convergence: {over: parameters.n, errors: [e], successive: [q]}");
    CHECK(blind.results.outcomes[1].value("order(e)") == Approx(3).scale(0));
    CHECK(std::isnan(blind.results.outcomes[1].value("order(q)")));
    CHECK(blind.results.outcomes[2].value("order(q)") == Approx(2).scale(0));
    const Finished known("reference: {q: 5}\nconvergence: {over: parameters.n, errors: [q]}");
    CHECK(known.results.outcomes[1].value("order(q)") == Approx(2).scale(0));
}

TEST_CASE("Expectations hold against bounds, the reference or the baseline, and fail on an unknown metric") {
    const auto met = [](const std::string& text) {
        std::string marks;
        const Finished study(text);
        for (const Outcome& outcome : study.results.outcomes) {
            marks += outcome.verdicts.empty() ? '-' : outcome.verdicts[0].met ? 'y' : 'n';
        }
        return marks;
    };
    CHECK(met("expect: {e: {at_most: 1/100}}") == "nyy");
    CHECK(met("reference: {q: 5}\nexpect: {q: {within: 0.1%}}") == "nny");
    CHECK(met("expect: {q: {within: 0.01}}") == "yyn");
    CHECK(met("expect: {absent: {at_least: 0}}") == "nnn");
    CHECK(met("convergence: {over: parameters.n, errors: [e]}\nexpect: {order(e): {at_least: 3.1}}") == "--n");
}

TEST_CASE("No text becomes a spreadsheet formula or markup") {
    Finished study("compare: [min(a), '=1+1']");
    Variant& variant = study.plan.cases[0].variants[0];
    variant.settings = {{"key", "@SUM(1,\"2\")"}};
    variant.label = "<b>";
    CHECK(csv_table(study.plan, {study.results})
              .starts_with("variant,status,key,parameters.n,min(a),'=1+1\nn=4,finished,\"'@SUM(1,\"\"2\"\")\",,-4,\n"));
    CHECK(!contains(html_table(study.plan.cases[0], study.results), "<b>"));
}

TEST_CASE("A finer field is averaged onto the coarser grid, and the pressure's mean does not count") {
    const ScratchFolder folder;
    for (const int n : {4, 6, 12}) {
        const auto linear = [=](const Vector& x) { return x[0] + 2 * x[1] - 3 * x[2] + n; };
        const auto step = [=](const Vector& x) { return linear(x) + (n == 12 && x[2] < 0.5 ? 6 : 0); };
        testing::write_frame(folder / std::to_string(n), {n, 2 * n, n}, 1.0 / n, {{"phi", linear}, {"pressure", step}});
    }
    CHECK(field_distance(folder / "4", folder / "12", "phi") == Approx(8).scale(0));
    CHECK(field_distance(folder / "12", folder / "6", "pressure") == Approx(3).scale(0));
    CHECK_THROWS_AS((void)field_distance(folder / "4", folder / "6", "phi"), RunError);
}

TEST_CASE("The outline of a sphere is one closed curve around its equator") {
    const ScratchFolder run;
    const auto sphere = [](const Vector& x) { return std::hypot(x[0] - 20, x[1] - 14, x[2] - 4.5) - 9; };
    testing::write_frame(run.path(), {33, 27, 16}, 1, {{"phi", sphere}});
    const report::Curve curve = final_outline(run.path(), fullest_plane(run.path()));
    double area = 0;
    for (std::size_t i = 0; i + 2 < curve.x.size(); ++i) {
        CHECK(std::hypot(curve.x[i] - 20, curve.y[i] - 14) == Approx(9).epsilon(2e-3).scale(0));
        area += (curve.x[i] * curve.y[i + 1] - curve.x[i + 1] * curve.y[i]) / 2;
    }
    CHECK(area == Approx(std::numbers::pi * 81).epsilon(5e-3).scale(0));
}
