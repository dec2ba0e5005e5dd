#include "report/process.hpp"

#include <array>
#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace meniscus::report {
namespace {

class SpawnSettings {
public:
    explicit SpawnSettings(const Process::Streams& streams) {
        posix_spawn_file_actions_init(&actions_);
        const std::array sources{streams.input, streams.output, streams.errors};
        for (int target = 0; target < 3; ++target) {
            if (sources[target] < 0) {
                posix_spawn_file_actions_addopen(&actions_, target, "/dev/null", O_RDWR, 0);
            } else {
                posix_spawn_file_actions_adddup2(&actions_, sources[target], target);
            }
        }
        sigset_t none;
        sigemptyset(&none);
        posix_spawnattr_init(&attributes_);
        posix_spawnattr_setsigmask(&attributes_, &none);
        posix_spawnattr_setflags(&attributes_, POSIX_SPAWN_SETSIGMASK);
    }
    SpawnSettings(const SpawnSettings&) = delete;
    SpawnSettings& operator=(const SpawnSettings&) = delete;
    ~SpawnSettings() {
        posix_spawnattr_destroy(&attributes_);
        posix_spawn_file_actions_destroy(&actions_);
    }

    [[nodiscard]] const posix_spawn_file_actions_t* actions() const { return &actions_; }
    [[nodiscard]] const posix_spawnattr_t* attributes() const { return &attributes_; }

private:
    posix_spawn_file_actions_t actions_{};
    posix_spawnattr_t attributes_{};
};

} // namespace

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
    std::vector<char*> pointers;
    pointers.reserve(strings.size() + 1);
    for (std::string& text : strings) {
        pointers.push_back(text.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

std::vector<std::string> current_environment() {
    std::vector<std::string> entries;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        entries.emplace_back(*entry);
    }
    return entries;
}

File owned(std::FILE* file, const char* name) {
    if (file == nullptr) {
        const int error = errno;
        throw std::system_error(error, std::generic_category(), std::string("cannot open ") + name);
    }
    return {file, &std::fclose};
}

Process::Process(std::vector<std::string> command, const Streams& streams, std::vector<std::string> environment) {
    const SpawnSettings settings(streams);
    const int error = posix_spawnp(&id_, command.front().c_str(), settings.actions(), settings.attributes(),
                                   pointers_to(command).data(), pointers_to(environment).data());
    if (error != 0) {
        throw std::system_error(error, std::generic_category(), "cannot start " + command.front());
    }
}

Process::~Process() {
    send(SIGTERM);
    wait();
}

std::optional<int> Process::poll() {
    reap(WNOHANG);
    return status_;
}

int Process::wait() {
    while (!status_) {
        reap(0);
    }
    return *status_;
}

void Process::send(int signal) const {
    if (!status_) {
        kill(id_, signal);
    }
}

void Process::reap(int options) {
    if (status_) {
        return;
    }
    int status = 0;
    const pid_t ended = waitpid(id_, &status, options);
    if (ended == id_) {
        status_ = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    } else if (ended < 0 && errno != EINTR) {
        // Where SIGCHLD is ignored, the system discards the status of a child that has ended.
        status_ = 0;
    }
}

} // namespace meniscus::report
