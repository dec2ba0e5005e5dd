/// Checkpoints and `--resume`.
#include "workspace.hpp"

#include <storage/hdf5.hpp>

#include <algorithm>
#include <csignal>

using namespace meniscus::testing;

namespace {

const Workspace& left_alone() {
    static const Workspace workspace;
    if (!workspace.has("out")) {
        expect(workspace.run(), 0);
    }
    return workspace;
}

void flip_bit(const Workspace& workspace, const std::string& name, std::size_t position) {
    std::string bytes = workspace.read(name);
    bytes.at(position) ^= 1;
    workspace.write(name, bytes);
}

/// The last step, which comes after three checkpoints and the rows and frames that follow them.
Conditions killed_late() {
    return {"kill " + std::to_string(std::stoi(left_alone().summary("/steps")) - 1) + " 0"};
}

} // namespace

TEST_CASE_FIXTURE(Workspace, "a run that is killed and restarted ends bit for bit as one left alone") {
    expect(run("--resume", {"kill 5 0"}), 128 + SIGKILL);
    const Outcome from_start = run("--resume", killed_late());
    CHECK(from_start.out.starts_with("Restarting case: 37 x 23 cells on 1 rank, from t = 0 to"));
    expect(from_start, 128 + SIGKILL);
    const Outcome from_later = run("--resume");
    expect(from_later, 0);
    CHECK(occurrences(from_later.out, "from t = 0.3") == 1);
    expect_same_bits(*this, left_alone());

    const auto finished = files("out");
    CHECK(occurrences(run("--resume").out, "finished already") == 1);
    CHECK(files("out") == finished);
}

TEST_CASE("a signal stops a run after a checkpoint, and adds no row or frame") {
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGHUP}) {
        const Workspace workspace;
        Process process(workspace, "run case.yaml --out out --no-report", {"hold 6 0"});
        process.wait_until_held();
        process.signal(signal);
        std::filesystem::remove(workspace / "holding");
        expect(process.wait(), 128 + signal, {"at step 7 "});
        CHECK(workspace.summary("/status") == "interrupted");
        CHECK(meniscus::storage::Hdf5Reader(workspace / "out/checkpoint.h5").attribute("step").at(0) == 7);
        expect(workspace.run("--resume"), 0);
        expect_same_bits(workspace, left_alone());
    }
}

TEST_CASE_FIXTURE(Workspace, "under nohup, a run outlives a hang-up") {
    Process process(*this, "run case.yaml --out out --no-report", {.sabotage = "hold 6 0", .nohup = true});
    process.wait_until_held();
    process.signal(SIGHUP);
    std::filesystem::remove(path() / "holding");
    expect(process.wait(), 0);
    CHECK(summary("/status") == "finished");
}

TEST_CASE_FIXTURE(Workspace, "a signal to --ranks reaches the ranks, which stop after a checkpoint") {
    // With an end so far off, the run is still going whenever the signal reaches the ranks.
    Process process(*this, "run case.yaml --out out --ranks 2 --set time.end=1e6", {"hold 6 0"});
    process.wait_until_held();
    process.signal(SIGTERM);
    std::filesystem::remove(path() / "holding");
    expect(process.wait(), 128 + SIGTERM, {"stopped by signal 15"});
    CHECK(summary("/status") == "interrupted");
    CHECK(meniscus::storage::Hdf5Reader(path() / "out/checkpoint.h5").attribute("step").at(0) >= 7);
}

TEST_CASE_FIXTURE(Workspace, "a run written on 2 ranks restarts on 1 or 3, and agrees to 1e-9") {
    expect(run("--resume --ranks 2", killed_late()), 3);

    for (const std::string ranks : {"1", "3"}) {
        const Workspace copy;
        std::filesystem::copy(path() / "out", copy / "out", std::filesystem::copy_options::recursive);
        expect(copy.run("--resume --ranks " + ranks), 0);
        CHECK(copy.summary("/ranks") == ranks);
        expect_agreement(copy, left_alone(), "000008.h5");
    }
}

TEST_CASE_FIXTURE(Workspace, "a finished run goes on to a later end") {
    expect(run("--set time.end=0.21"), 0);
    const std::string first_part = read("out/diagnostics.csv");
    expect(run("--resume"), 0);
    CHECK(read("out/diagnostics.csv").starts_with(first_part));
    const std::vector<double> times = csv("out/diagnostics.csv").columns["time"];
    CHECK(times.size() == 18);
    CHECK(times.back() == 0.4);
    CHECK(std::ranges::adjacent_find(times, std::greater_equal{}) == times.end());
    CHECK(occurrences(read("out/fields.xdmf"), "<Time ") == 10);
}

TEST_CASE_FIXTURE(Workspace, "a run restarted from a lone checkpoint lists only the frames that it has") {
    std::filesystem::copy_file(left_alone() / "out/checkpoint.h5", prepare("out/checkpoint.h5"));
    expect(run("--resume --set time.end=0.5"), 0);
    const std::string series = read("out/fields.xdmf");
    CHECK(occurrences(series, "<Time ") == 2);
    for (const auto& frame : files("out/fields")) {
        CHECK(occurrences(series, frame.first + ":/phi") == 1);
    }
}

TEST_CASE_FIXTURE(Workspace, "a start that was killed before its first checkpoint starts over") {
    expect(run("--set output.checkpoint_every=off", {"kill 9 0"}), 128 + SIGKILL);
    expect(run("--resume --set fluids.surface_tension=0.1"), 2, {"no checkpoint", "fluids.surface_tension"});
    expect(run("--resume"), 0);
    expect_same_bits(*this, left_alone());
}

TEST_CASE_FIXTURE(Workspace, "a changed grid or droplet is refused by name, and a changed value gets a warning") {
    expect(run("", killed_late()), 128 + SIGKILL);
    const auto before = files("out");
    expect(run("--resume --set grid.cells=[74,46]"), 2, {"grid.cells.0 (37, now 74)"});
    expect(run("--resume --set droplets.2.sphere.radius=0.2"), 2, {"droplets.2.sphere.radius (0.23, now 0.2)"});
    expect(run("--resume --set droplets=[]"), 2, {"droplets (a list of 3, now"});
    expect(run("--resume --set boundaries.x=slip"), 2, {"boundaries.x"});
    expect(run("--resume --set time.end=0.1"), 2, {"is past time.end"});
    CHECK(files("out") == before);

    expect(run("--resume --set fluids.surface_tension=0.04 --set stages.advection=semi-lagrangian"), 0,
           {"fluids.surface_tension (0.05, now 0.04)", "now semi-lagrangian)"});
    CHECK(occurrences(summary("/warnings"), "fluids.surface_tension") == 1);
}

TEST_CASE_FIXTURE(Workspace, "a changed title is free, and a changed droplet list is named but not printed") {
    const std::string options = "--resume --set droplets=[] --set droplets.0.file=list.csv --set time.max_steps=0";
    write("list.csv", "x,y,radius\n0.5,0.5,0.25\n");
    expect(run(options), 0);
    const Outcome retitled = run(options + " --set title=new");
    expect(retitled, 0);
    CHECK(occurrences(retitled.err, "title") == 0);
    write("list.csv", "x,y,radius\n0.5,0.5,0.26\n");
    expect(run(options), 2, {"has changed in droplets.0.table.\n"});
}

TEST_CASE_FIXTURE(Workspace, "a damaged checkpoint falls back to the one before") {
    expect(run("", killed_late()), 128 + SIGKILL);
    const std::string name = "out/checkpoint.h5";
    std::string sign = "its checksum is wrong";
    SUBCASE("in the library's metadata") {
        flip_bit(*this, name, 512 + 60);
    }
    SUBCASE("in the last byte") {
        flip_bit(*this, name, read(name).size() - 1);
    }
    SUBCASE("cut short") {
        write(name, read(name).substr(0, 5000));
        sign = "its length has changed";
    }
    SUBCASE("overwritten") {
        write(name, std::string(5000, 'x'));
        sign = "it does not begin as a checkpoint does";
    }
    expect(run("--resume"), 0, {"checkpoint.h5 is damaged: " + sign, "Restarting from the one before (t = 0.15"});
    expect_same_bits(*this, left_alone());
}

TEST_CASE_FIXTURE(Workspace, "checkpoints that cannot be used are refused, and nothing is lost") {
    expect(run("", killed_late()), 128 + SIGKILL);
    flip_bit(*this, "out/checkpoint.h5", 2000);
    flip_bit(*this, "out/checkpoint.previous.h5", 2000);
    const auto before = files("out");
    expect(run("--resume"), 2, {"checkpoint.h5 is damaged", "checkpoint.previous.h5 is damaged", "--force"});
    CHECK(files("out") == before);

    std::string newer = read("out/checkpoint.h5");
    write("out/checkpoint.h5", newer.replace(newer.find("format 1"), 8, "format 2"));
    expect(run("--resume"), 2, {"has format 2, from a newer Meniscus"});
}

TEST_CASE_FIXTURE(Workspace, "checkpoints are also written as wall time passes") {
    expect(run("--set output.checkpoint_minutes=1e-12", {"kill 3 0"}), 128 + SIGKILL);
    CHECK(meniscus::storage::Hdf5Reader(path() / "out/checkpoint.h5").attribute("step").at(0) == 3);
}

TEST_CASE_FIXTURE(Workspace, "a restart repeats a run whose density is on faces") {
    const std::string on_faces = "--set stages.materials.density=ghost-fluid --set fluids.droplet.density=0.1";
    const Workspace whole;
    expect(whole.run(on_faces), 0);
    expect(run(on_faces, {"kill " + std::to_string(std::stoi(whole.summary("/steps")) - 1) + " 0"}), 128 + SIGKILL);
    expect(run(on_faces + " --resume"), 0);
    expect_same_bits(*this, whole);
}
