/// Starting the executable in a scratch folder that holds case.yaml.
#pragma once

#include "scratch_folder.hpp"

#include <doctest/doctest.h>

#include <functional>
#include <optional>

namespace meniscus::testing {

/// The circumstances of a process.
struct Conditions {
    /// For the saboteur: "ACTION STEP RANK", with -1 for all ranks.
    std::string sabotage{};
    /// The most bytes in a file, which stands in for a full disk.
    std::optional<std::size_t> file_size{};
    std::optional<std::size_t> memory{};
    /// Root gives up its right to write where the permissions say no.
    bool unprivileged = false;
    bool nohup = false;
    /// Starts it through `mpiexec -n`, unless 0.
    int mpi_ranks = 0;
    /// Runs it on the file system of network_disk.cpp.
    bool network_disk = false;
    std::map<std::string, std::string> environment{};
};

struct Outcome {
    /// As a shell gives it: 128 + N after death by signal N.
    int status = 0;
    std::string out;
    std::string err;
};

class Workspace;

class Process {
public:
    Process(const Workspace& workspace, const std::string& arguments, const Conditions& conditions = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Kills it if nobody has waited for it.
    ~Process();

    /// Returns true once a condition holds, or false once the process has ended.
    bool wait_until(const std::function<bool()>& condition) const;
    /// Returns once the saboteur holds the run.
    void wait_until_held() const;
    void signal(int number) const;
    [[nodiscard]] Outcome wait();

private:
    const Workspace& workspace_;
    ScratchFolder logs_;
    int id_ = -1;
};

class Workspace : public ScratchFolder {
public:
    Workspace();

    /// The arguments are split at spaces.
    Outcome meniscus(const std::string& arguments, const Conditions& conditions = {}) const;
    /// Runs case.yaml into the folder `out`, without the report, which would take longer than the run.
    Outcome run(const std::string& options = {}, const Conditions& conditions = {}) const;

    /// A value of out/summary.json, by a path like "/metrics/volume". Strings come without their quotes.
    [[nodiscard]] std::string summary(const std::string& pointer) const;
};

/// A value of a JSON text, as `Workspace::summary` gives it.
[[nodiscard]] std::string json_value(const std::string& json, const std::string& pointer);

[[nodiscard]] int occurrences(const std::string& text, const std::string& part);

/// Checks the exit status, and that standard error says each of `parts` exactly once.
void expect(const Outcome& outcome, int status, const std::vector<std::string>& parts = {});

/// Checks that two runs have the same rows, frames and metrics, byte for byte.
void expect_same_bits(const Workspace& workspace, const Workspace& reference);

/// Checks that two runs agree to 1e-9 in droplets.csv and in one field file.
void expect_agreement(const Workspace& workspace, const Workspace& reference, const std::string& frame);

} // namespace meniscus::testing
