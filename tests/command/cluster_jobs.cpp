/// What a run meets on a cluster: other launchers, other MPI-IO and network file systems.
#include "workspace.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>

using namespace meniscus::testing;

namespace {

const std::string short_run = "run case.yaml --set time.max_steps=2 ";
/// Its variants run on one rank and on two.
const std::string short_study =
    "format: 1\npipeline: case.yaml\nset: {time.max_steps: 2}\nvariants: {alone: {}, split: {ranks: 2}}\n";

/// Fails in place of waiting for a process that hangs.
Outcome within_a_minute(Process process) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    const bool late = process.wait_until([&] { return std::chrono::steady_clock::now() > deadline; });
    CHECK_FALSE(late);
    process.signal(SIGTERM);
    return process.wait();
}

} // namespace

TEST_CASE_FIXTURE(Workspace, "tasks of srun that MPI has not joined are refused before they write") {
    write("study.yaml", short_study);
    Conditions srun{.environment = {{"SLURM_STEP_NUM_TASKS", "2"}}};
    for (const char* command : {"run case.yaml", "run case.yaml --ranks 2", "benchmark case.yaml"}) {
        expect(meniscus(command, srun), 2, {"srun has started 2 tasks", "--mpi=pmix"});
    }
    expect(meniscus("study study.yaml", srun), 2, {"without mpirun or srun"});
    CHECK_FALSE(has("out"));
    expect(meniscus("check case.yaml", srun), 0);

    // Three ranks under two tasks are what mpirun makes of two nodes.
    for (const int ranks : {2, 3}) {
        srun.mpi_ranks = ranks;
        expect(run("--force --set time.max_steps=2", srun), 0);
        CHECK(summary("/ranks") == std::to_string(ranks));
    }
    expect(run("--force --set time.max_steps=2", {.environment = {{"SLURM_STEP_NUM_TASKS", "1"}}}), 0);
}

TEST_CASE_FIXTURE(Workspace, "a study under mpirun -n 1 starts its runs as jobs of their own") {
    write("study.yaml", short_study);
    expect(within_a_minute({*this, "study study.yaml --out out", {.mpi_ranks = 1}}), 0);
    CHECK(occurrences(read("out/results.csv"), "finished") == 2);
}

TEST_CASE_FIXTURE(Workspace, "--ranks under mpirun -n 1 starts a job of its own") {
    expect(within_a_minute({*this, short_run + "--out out --no-report --ranks 2", {.mpi_ranks = 1}}), 0);
    CHECK(summary("/ranks") == "2");
}

TEST_CASE_FIXTURE(Workspace, "ranks write into a folder with a long path") {
    const std::string folder = std::string(150, 'a') + "/" + std::string(150, 'b');
    expect(meniscus(short_run + "--no-report --out " + folder, {.mpi_ranks = 2}), 0);
    CHECK(has(folder + "/fields/000001.h5"));
}

TEST_CASE_FIXTURE(Workspace, "the files that Open MPI leaves beside the draft of a killed run are removed") {
    const auto leave_beside = [&](const std::string& name) {
        for (const char* ending : {".data.0", ".metadata.0", ".data.1", ".metadata.1"}) {
            write("out/" + name + ".draft" + ending, "");
        }
    };
    const auto drafts = [&] {
        return std::ranges::count_if(files("out"), [](const auto& file) { return occurrences(file.first, ".draft"); });
    };
    expect(run("--set time.max_steps=2"), 0);
    leave_beside("checkpoint.h5");
    leave_beside("fields/000002.h5");
    expect(run("--resume --set time.max_steps=3 --set output.fields_every=off"), 0);
    CHECK(drafts() == 0);

    leave_beside("fields/000001.h5");
    expect(run("--force --set time.max_steps=1 --set output.fields_every=off"), 0);
    CHECK(drafts() == 0);
}

TEST_CASE_FIXTURE(Workspace, "ranks write into a folder with a colon in its name, through either MPI-IO") {
    expect(run("--set time.max_steps=2 --ranks 2"), 0);
    // Open MPI has its own and ROMIO, whose component's name changes with the version. MPICH has ROMIO alone.
    for (const char* component : {"ompio", "^ompio"}) {
        INFO(std::string(component));
        expect(meniscus(short_run + "--no-report --force --ranks 2 --out 12:30",
                        {.environment = {{"OMPI_MCA_io", component}}}),
               0);
        CHECK((files("12:30/fields") == files("out/fields")));
        CHECK(has("12:30/checkpoint.h5"));
    }
}

TEST_CASE_FIXTURE(Workspace, "every rank syncs a frame before the checkpoint that counts on it") {
    expect(run("--set time.max_steps=2 --ranks 2", {.network_disk = true}), 0);
    const std::string synced = read("synced");
    for (const std::string rank : {"0", "1"}) {
        CHECK(synced.find(rank + " out/fields/000000.h5\n") < synced.find("out/checkpoint.h5"));
        CHECK(occurrences(synced, rank + " out/fields/000001.h5\n") == 1);
    }
}

TEST_CASE_FIXTURE(Workspace, "where locks are mandatory, runs and studies write their reports") {
    const Outcome outcome = meniscus(short_run + "--out run", {.network_disk = true});
    CHECK(occurrences(outcome.err, "no report") == 0);
    CHECK(has("run/report.html"));

    write("study.yaml", short_study);
    expect(meniscus("study study.yaml --out study", {.network_disk = true}), 0);
    CHECK(has("study/report.html"));
}

TEST_CASE_FIXTURE(Workspace, "where locks are mandatory, a live run has a report and keeps a second run out") {
    Process first(*this, short_run + "--out out --no-report", {.sabotage = "hold 1 0", .network_disk = true});
    first.wait_until_held();
    expect(meniscus("report out", {.network_disk = true}), 0);
    expect(run("--force", {.network_disk = true}), 2, {"another run is using out"});
    std::filesystem::remove(path() / "holding");
    expect(first.wait(), 0);
}

TEST_CASE_FIXTURE(Workspace, "the lock of a live run of release 1.0.0 keeps a second run out") {
    const int manifest = open(prepare("out/.manifest").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    REQUIRE(flock(manifest, LOCK_EX) == 0);
    expect(run("--force"), 2, {"another run is using out"});
    close(manifest);
}
