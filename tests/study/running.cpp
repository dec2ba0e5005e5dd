/// Whole studies, through the command.
#include "contains.hpp"
#include "report/process.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"
#include "report/text.hpp"
#include "scratch_folder.hpp"

#include <doctest/doctest.h>

#include <csignal>
#include <thread>

using namespace meniscus;
using report::read_text;
using testing::contains;
using Words = std::vector<std::string>;

namespace {

/// A study of the Taylor-Green vortex.
class Study {
public:
    explicit Study(const std::string& text) {
        folder_.write("vortex.yaml", R"yaml(
            format: 1
            extends: methods/default
            parameters: {n: 8}
            grid: {size: [2 * pi, 2 * pi], cells: [n, n]}
            boundaries: {x: periodic, y: periodic}
            fluids: {ambient: {density: 1, viscosity: 0.1}}
            initial: {velocity: [1 + sin(x) * cos(y), -cos(x) * sin(y)]}
            time: {end: 0.5})yaml");
        write(text);
    }

    void write(const std::string& text) const { folder_.write("a.yaml", "format: 1\npipeline: vortex.yaml\n" + text); }
    [[nodiscard]] const testing::ScratchFolder& folder() const { return folder_; }
    [[nodiscard]] std::filesystem::path out(const std::string& name) const { return folder_ / "out" / name; }
    [[nodiscard]] bool said(const std::string& text) const { return contains(read_text(folder_ / "said"), text); }

    [[nodiscard]] report::Process start(Words words = {}) const {
        words.insert(words.begin(), {MENISCUS_COMMAND, "study", folder_ / "a.yaml", "--out", folder_ / "out"});
        const report::File said = report::owned(std::fopen((folder_ / "said").c_str(), "we"), "said");
        return {words, {-1, fileno(said.get()), fileno(said.get())}};
    }
    [[nodiscard]] int run(const Words& words = {}) const { return start(words).wait(); }

private:
    testing::ScratchFolder folder_;
};

} // namespace

TEST_CASE("A study measures the solver's order, and a new analysis runs nothing") {
    const std::string text = "vary: {parameters.n: [8, 16, 32]}\n"
                             "convergence: {over: parameters.n, successive: [velocity]}\n";
    const Study study(text + "expect: {order(velocity): {at_least: 1.7, at_most: 2.3}}");
    REQUIRE(study.run() == 0);
    CHECK(report::read_table(study.out("results.csv")).rows() == 3);
    CHECK(exists(study.out("figures/velocity-convergence.svg")));

    study.write(text + "expect: {order(velocity): {at_least: 3}}");
    CHECK(study.run() == 4);
    CHECK(study.said("n=32: unchanged"));
    CHECK(study.said("n=32 missed an expectation"));

    const std::string page = read_text(study.out("report.html"));
    remove(study.out("report.html"));
    CHECK(report::Process({MENISCUS_COMMAND, "report", study.out("")}, {}).wait() == 0);
    CHECK(read_text(study.out("report.html")) == page);
}

TEST_CASE("Variants may be added, but results are replaced only with --force") {
    const Study study("vary: {parameters.n: [8]}");
    REQUIRE(study.run() == 0);
    study.write("vary: {parameters.n: [8, 10]}\nset: {title: A new title}");
    CHECK(study.run() == 0);
    CHECK(study.said("n=8: unchanged"));
    CHECK(study.said("n=10: finished"));

    const auto before = study.folder().files("out");
    CHECK(study.run({"--set", "time.end=0.25"}) == 2);
    CHECK(study.said("variant 'n=10': it has changed in"));
    CHECK(study.said("time.end (0.5, now 0.25)"));
    CHECK(study.run({"--set", "ranks=2"}) == 2);
    CHECK(study.said("ranks (1, now 2)"));
    CHECK(study.folder().files("out") == before);

    CHECK(study.run({"--set", "time.end=0.25", "--force"}) == 0);
    CHECK(report::read_summary(study.out("n=8")).total("time") == 0.25);

    remove_all(study.out("n=8"));
    CHECK(study.run({"--set", "parameters.n=8"}) == 0);
    CHECK(report::read_summary(study.out("n=8")).total("time") == 0.5);
}

TEST_CASE("A variant has changed when one of its plugins has been rebuilt") {
    const Study study("set: {stages.idle: idle, output.fields_every: off, time.max_steps: 1}");
    for (const auto& [change, news] :
         {std::pair{"", "finished"}, {"", "unchanged"}, {"rebuilt", "it has changed in the plugin idle (build "}}) {
        study.folder().write("plugins/idle.so", read_text(IDLE_PLUGIN) + change);
        CHECK(study.run({"--plugin-path", study.folder() / "plugins"}) == (*change == 0 ? 0 : 2));
        CHECK(study.said(std::string(": ") + news));
    }
}

TEST_CASE("A varied parameter that nothing uses gets one warning, also in the report") {
    const Study study("set: {grid.cells: [8, 8], time.max_steps: 0}\nvary: {parameters.n: [8, 16]}");
    CHECK(study.run() == 0);
    CHECK(study.said("warning: variant 'n=8': --set: parameters.n: no formula uses this parameter"));
    CHECK(!study.said("warning: variant 'n=16'"));
    CHECK(contains(read_text(study.out("report.html")), "no formula uses this parameter"));
}

TEST_CASE("No metric is lost to a column of the same name") {
    const Study study("set: {time.max_steps: 1}\nvary: {stages.momentum: [adams-bashforth]}\ndefine: {status: 7}\n"
                      "compare: [seconds.momentum, status, stages.momentum]");
    CHECK(study.run() == 0);
    CHECK(study.said("No run has reported 'stages.momentum'. Did you mean 'seconds.momentum'?"));
    const report::Table table = report::read_table(study.out("results.csv"));
    REQUIRE(table.names == Words{"variant", "status", "stages.momentum", "seconds.momentum", "metric.status"});
    CHECK(table.columns[3].at(0) > 0);
    CHECK(table.columns[4].at(0) == 7);
}

TEST_CASE("A study survives a variant that blows up") {
    const Study study("variants: {wild: {set: {time: {dt: 5, end: 5000}}}, tame: {}}");
    CHECK(study.run({"--jobs", "1"}) == 4);
    CHECK(contains(read_text(study.out("results.csv")), "\nwild,failed,"));
    CHECK(contains(read_text(study.out("results.csv")), "\ntame,finished,"));
    CHECK(contains(read_text(study.out("report.html")), "blew up"));
}

TEST_CASE("Nothing is written if any variant is bad, or if the folder is somebody else's") {
    const Study study("vary: {parameters.n: [8, -1]}");
    CHECK(study.run() == 2);
    CHECK(!exists(study.out("")));
    study.write("");
    study.folder().write("out/results.csv", "mine");
    CHECK(study.run() == 2);
    CHECK(study.run({"--force"}) == 2);
    CHECK(read_text(study.out("results.csv")) == "mine");
}

TEST_CASE("A signal stops the runs at a checkpoint, and the same command goes on from there") {
    const Study study("set: {time.end: 1e12}\nvariants: {endless: {}, later: {}}");
    const auto steps_when_stopped = [&](int signal) {
        report::Process process = study.start({"--jobs", "1"});
        while (report::read_summary(study.out("endless")).status != "running" && !process.poll()) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }
        process.send(signal);
        CHECK(process.wait() == 128 + signal);
        CHECK(contains(read_text(study.out("results.csv")), "\nendless,interrupted\nlater,pending\n"));
        return report::read_summary(study.out("endless")).total("steps");
    };
    const double first = steps_when_stopped(SIGTERM);
    const auto frame = study.out("endless/fields/000000.h5");
    const auto written = last_write_time(frame);
    CHECK(steps_when_stopped(SIGUSR1) >= first);
    CHECK(last_write_time(frame) == written);
}
