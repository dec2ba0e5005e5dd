#include "command/launcher.hpp"

#include "report/process.hpp"
#include "run/faults.hpp"
#include "run/job.hpp"
#include "run/progress.hpp"
#include "run/signals.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace meniscus {
namespace {

/// Open MPI's settings, which another MPI ignores and the user's own environment overrides.
constexpr std::array<std::array<const char*, 2>, 9> mpi_settings{{
    {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
    {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
    // The machine may have fewer cores than ranks, or other work.
    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
    {"OMPI_MCA_hwloc_base_binding_policy", "none"},
    {"OMPI_MCA_mpi_yield_when_idle", "1"},
    // The same for the launcher of Open MPI 5.
    {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
    {"PRTE_MCA_hwloc_default_binding_policy", "none"},
    // A run explains its own failure, and leaves nothing to wait for.
    {"OMPI_MCA_orte_execute_quiet", "1"},
    {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
}};

class Pipe {
public:
    Pipe() {
        if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
            throw RunError("cannot start mpirun: " + std::generic_category().message(errno));
        }
    }
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    ~Pipe() { std::ranges::for_each(ends_, close); }

    [[nodiscard]] int exit() const { return ends_[0]; }
    [[nodiscard]] bool send(char byte) const { return write(ends_[1], &byte, 1) == 1; }

private:
    std::array<int, 2> ends_{};
};

/// The launcher of the MPI that the program was built with, or else the one on the PATH.
std::string mpirun() {
    return access(MENISCUS_MPIEXEC, X_OK) == 0 ? MENISCUS_MPIEXEC : "mpirun";
}

[[noreturn]] void become_mpirun(std::vector<std::string> words, const Pipe& input) {
    for (const auto& [name, value] : mpi_settings) {
        setenv(name, value, 0);
    }
    setenv(launcher_variable, std::to_string(terminal_columns()).c_str(), 1);
    // The other stop signals stay blocked in mpirun, and in a session of its own it gets none from the terminal. If
    // this process is killed, a hang-up has mpirun kill the ranks and remove their shared memory.
    setsid();
    std::signal(SIGHUP, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGHUP);
    dup2(input.exit(), STDIN_FILENO);
    sigset_t wanted;
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGCHLD);
    sigaddset(&wanted, SIGHUP);
    sigprocmask(SIG_UNBLOCK, &wanted, nullptr);

    std::vector<std::string> environment = environment_for_new_job();
    execvpe(words.front().c_str(), report::pointers_to(words).data(), report::pointers_to(environment).data());
    fmt::print(stderr, "--ranks: cannot start {}: {}\n", words.front(), std::generic_category().message(errno));
    _exit(exit_status::failed);
}

/// The ranks have explained any status but that of a crash.
int explained(int wait_status, bool asked_to_stop) {
    const int status =
        WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : exit_status::signalled + WTERMSIG(wait_status);
    const int signal = status - exit_status::signalled;
    const bool stopped = std::ranges::find(stop_signals, signal) != stop_signals.end();
    if (status == exit_status::done || status == exit_status::bad_input || status == exit_status::failed || stopped) {
        return status;
    }
    throw RunError(fmt::format("{}{}. Set OMPI_MCA_orte_execute_quiet=0 to see mpirun's own account.",
                               signal > 0 ? fmt::format("A rank died of signal {}", signal)
                                          : fmt::format("mpirun failed with status {}", status),
                               asked_to_stop ? " while the run was stopping" : ""));
}

int launch_ranks(int count, const std::vector<std::string>& arguments) {
    std::vector<std::string> words{mpirun(), "-n", std::to_string(count),
                                   std::filesystem::read_symlink("/proc/self/exe").string()};
    words.insert(words.end(), arguments.begin(), arguments.end());

    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    for (const int signal : heeded_signals()) {
        sigaddset(&awaited, signal);
    }
    std::signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &awaited, nullptr);

    const Pipe input;
    const pid_t child = fork();
    if (child < 0) {
        throw RunError("cannot start mpirun: " + std::generic_category().message(errno));
    }
    if (child == 0) {
        become_mpirun(words, input);
    }
    bool asked_to_stop = false;
    int wait_status = 0;
    while (waitpid(child, &wait_status, WNOHANG) == 0) {
        if (int signal = 0; sigwait(&awaited, &signal) == 0 && signal != SIGCHLD && !asked_to_stop) {
            asked_to_stop = input.send(static_cast<char>(signal));
        }
    }
    return explained(wait_status, asked_to_stop);
}

} // namespace

Option ranks_option() {
    return {"ranks", "N", "Run on N ranks, by starting mpirun."};
}

std::optional<int> launch_if_asked(const Invocation& invocation) {
    if (const long tasks = unjoined_tasks(invocation.ranks)) {
        throw InputError(fmt::format(
            "srun has started {} tasks, but MPI sees this one alone, so each would do the whole run by itself.\n"
            "Give srun --mpi=pmix, or another type from 'srun --mpi=list' that your MPI supports. If the tasks are "
            "meant to be separate runs, unset SLURM_STEP_NUM_TASKS.",
            tasks));
    }
    const int running = invocation.ranks.count();
    const int wanted = invocation.arguments.count("ranks", running);
    if (wanted == running) {
        return std::nullopt;
    }
    if (running > 1 || launcher_columns()) {
        throw InputError(fmt::format("--ranks is {}, but the MPI job that is running has {}.", wanted, running));
    }
    return launch_ranks(wanted, invocation.arguments.words);
}

} // namespace meniscus
