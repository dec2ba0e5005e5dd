#include "workspace.hpp"

#include <storage/hdf5.hpp>

#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <sstream>
#include <thread>

namespace meniscus::testing {
namespace {

void limit(int resource, const std::optional<std::size_t>& bytes) {
    if (bytes) {
        const rlimit both{*bytes, *bytes};
        setrlimit(resource, &both);
    }
}

void impose(const Conditions& conditions) {
    setenv("SABOTAGE", conditions.sabotage.c_str(), 1);
    setenv("MENISCUS_PLUGIN_PATH", SABOTEUR_FOLDER, 1);
    limit(RLIMIT_FSIZE, conditions.file_size);
    limit(RLIMIT_AS, conditions.memory);
    std::signal(SIGHUP, conditions.nohup ? SIG_IGN : SIG_DFL);
    if (conditions.unprivileged) {
        prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
    }
    if (conditions.network_disk) {
        // LD_PRELOAD is split at spaces, which the build folder's path may have.
        const std::filesystem::path library = NETWORK_DISK;
        const char* const others = std::getenv("LD_LIBRARY_PATH");
        const std::string folders =
            library.parent_path().string() + (others != nullptr ? ":" + std::string(others) : "");
        setenv("LD_LIBRARY_PATH", folders.c_str(), 1);
        setenv("LD_PRELOAD", library.filename().c_str(), 1);
        setenv("ASAN_OPTIONS", "verify_asan_link_order=0", 1);
    }
    for (const auto& [name, value] : conditions.environment) {
        setenv(name.c_str(), value.c_str(), 1);
    }
}

/// The rows and frames of a run: all its files but those that hold wall times.
std::map<std::string, std::string> results(const Workspace& workspace) {
    auto files = workspace.files("out");
    std::erase_if(files, [](const auto& file) {
        return !file.first.ends_with(".csv") && !file.first.starts_with("fields") && !file.first.ends_with(".draft");
    });
    return files;
}

} // namespace

Process::Process(const Workspace& workspace, const std::string& arguments, const Conditions& conditions)
    : workspace_(workspace) {
    std::istringstream line(arguments);
    std::vector<std::string> words{EXECUTABLE};
    if (conditions.mpi_ranks > 0) {
        words.insert(words.begin(), {MPIEXEC, "-n", std::to_string(conditions.mpi_ranks)});
    }
    words.insert(words.end(), std::istream_iterator<std::string>(line), {});
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    logs_.write("out", "");
    logs_.write("err", "");

    id_ = fork();
    REQUIRE(id_ >= 0);
    if (id_ == 0) {
        dup2(open((logs_ / "out").c_str(), O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        dup2(open((logs_ / "err").c_str(), O_WRONLY | O_CLOEXEC), STDERR_FILENO);
        std::filesystem::current_path(workspace.path());
        impose(conditions);
        execv(pointers[0], pointers.data());
        _exit(127);
    }
}

Process::~Process() {
    if (id_ > 0) {
        signal(SIGKILL);
        waitpid(id_, nullptr, 0);
    }
}

bool Process::wait_until(const std::function<bool()>& condition) const {
    for (siginfo_t ended{}; !condition(); std::this_thread::sleep_for(std::chrono::microseconds(200))) {
        waitid(P_PID, static_cast<id_t>(id_), &ended, WEXITED | WNOHANG | WNOWAIT);
        if (ended.si_pid != 0) {
            return false;
        }
    }
    return true;
}

void Process::wait_until_held() const {
    const bool held = wait_until([&] { return workspace_.has("holding"); });
    REQUIRE_MESSAGE(held, logs_.read("err"));
}

void Process::signal(int number) const {
    if (id_ > 0) {
        kill(id_, number);
    }
}

Outcome Process::wait() {
    int status = 0;
    waitpid(std::exchange(id_, -1), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), logs_.read("out"), logs_.read("err")};
}

Workspace::Workspace() {
    std::filesystem::copy_file(TEST_FOLDER "/case.yaml", path() / "case.yaml");
}

Outcome Workspace::meniscus(const std::string& arguments, const Conditions& conditions) const {
    return Process(*this, arguments, conditions).wait();
}

Outcome Workspace::run(const std::string& options, const Conditions& conditions) const {
    return meniscus("run case.yaml --out out --no-report " + options, conditions);
}

std::string Workspace::summary(const std::string& pointer) const {
    return json_value(read("out/summary.json"), pointer);
}

std::string json_value(const std::string& json, const std::string& pointer) {
    const nlohmann::json value = nlohmann::json::parse(json).at(nlohmann::json::json_pointer(pointer));
    return value.is_string() ? value.get<std::string>() : value.dump();
}

int occurrences(const std::string& text, const std::string& part) {
    int count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
        ++count;
    }
    return count;
}

void expect(const Outcome& outcome, int status, const std::vector<std::string>& parts) {
    INFO("Standard error: ", outcome.err);
    REQUIRE(outcome.status == status);
    for (const std::string& part : parts) {
        INFO("Expected once: ", part);
        CHECK(occurrences(outcome.err, part) == 1);
    }
}

void expect_same_bits(const Workspace& workspace, const Workspace& reference) {
    auto expected = results(reference);
    CHECK(results(workspace).size() == expected.size());
    for (const auto& file : results(workspace)) {
        CHECK_MESSAGE((file.second == expected[file.first]), file.first);
    }
    CHECK(workspace.summary("/metrics") == reference.summary("/metrics"));
}

void expect_agreement(const Workspace& workspace, const Workspace& reference, const std::string& frame) {
    const auto close = [](double a, double b) { return std::abs(a - b) < 1e-9; };
    Csv table = workspace.csv("out/droplets.csv");
    for (const auto& column : reference.csv("out/droplets.csv").columns) {
        CHECK_MESSAGE(std::ranges::equal(table.columns[column.first], column.second, close), column.first);
    }
    const storage::Hdf5Reader fields(workspace / "out/fields" / frame);
    const storage::Hdf5Reader expected(reference / "out/fields" / frame);
    for (const std::string name : {"phi", "velocity", "pressure", "droplet"}) {
        CHECK_MESSAGE(std::ranges::equal(fields.read(name), expected.read(name), close), name);
    }
}

} // namespace meniscus::testing
