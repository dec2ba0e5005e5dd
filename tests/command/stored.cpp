/// What a release has stored opens in every later one.
///
/// The files in format-1 are never made again: they stand for those that users have. A new format adds its own.
#include "workspace.hpp"

#include <cmath>
#include <numbers>

using namespace meniscus::testing;

TEST_CASE_FIXTURE(Workspace, "a checkpoint of format 1 still restarts") {
    std::filesystem::copy_file(TEST_FOLDER "/format-1/checkpoint.h5", prepare("out/checkpoint.h5"));
    std::filesystem::copy_file(TEST_FOLDER "/format-1/droplet.yaml", path() / "droplet.yaml");
    const Outcome outcome = meniscus("run droplet.yaml --out out --no-report --resume");
    expect(outcome, 0);
    CHECK(occurrences(outcome.out, "from t = 0.24 ") == 1);

    // The droplet rides on a uniform flow, so its path is known whatever the schemes have become.
    Csv rows = csv("out/droplets.csv");
    CHECK(rows.columns["time"].front() > 0.24);
    CHECK(std::abs(rows.columns["x"].back() - (0.8 + 0.5 * 0.6)) < 2e-3);
    CHECK(std::abs(rows.columns["y"].back() - 0.5) < 2e-3);
    CHECK(std::abs(rows.columns["volume"].back() / (std::numbers::pi * 0.28 * 0.28) - 1) < 1e-2);
    CHECK(std::abs(rows.columns["volume_error"].back()) < 1e-3);
}

TEST_CASE_FIXTURE(Workspace, "a checkpoint of format 1 restarts with stages that change the droplets, and again") {
    std::filesystem::copy_file(TEST_FOLDER "/format-1/checkpoint.h5", prepare("out/checkpoint.h5"));
    std::filesystem::copy_file(TEST_FOLDER "/format-1/droplet.yaml", path() / "droplet.yaml");
    const std::string run = "run droplet.yaml --out out --no-report --resume --set stages.breakup=split";
    expect(meniscus(run + " --set time.end=0.4"), 0);
    expect(meniscus(run), 0);
    CHECK(read("out/events.csv") == "step,time,event,droplet,other,volume\n");
    CHECK(csv("out/diagnostics.csv").columns["droplet_count"].back() == 1);
    CHECK(std::abs(csv("out/droplets.csv").columns["x"].back() - (0.8 + 0.5 * 0.6)) < 2e-3);
    CHECK(std::abs(csv("out/droplets.csv").columns["volume_error"].back()) < 1e-3);
}

TEST_CASE_FIXTURE(Workspace, "the results of a study and of its runs in format 1 still give their reports") {
    std::filesystem::copy(TEST_FOLDER "/format-1/study", path() / "study", std::filesystem::copy_options::recursive);
    const std::string height = "0.5022";
    expect(meniscus("report study"), 0);
    CHECK(occurrences(read("study/report.html"), height) >= 2);
    expect(meniscus("report study/advection=weno5"), 0);
    CHECK(occurrences(read("study/advection=weno5/report.html"), height) >= 1);
    CHECK(has("study/advection=weno5/figures/final.png"));
    CHECK(has("study/advection=weno5/figures/droplet-y.svg"));
}
