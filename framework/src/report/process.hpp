/// Child processes. Their arguments never pass through a shell.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace meniscus::report {

/// The strings as `exec` takes them, with a null pointer at the end.
[[nodiscard]] std::vector<char*> pointers_to(std::vector<std::string>& strings);

/// This process's environment as it is now, as NAME=VALUE.
[[nodiscard]] std::vector<std::string> current_environment();

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Takes over a file that has just been opened. If it is null, throws std::system_error with `name`.
[[nodiscard]] File owned(std::FILE* file, const char* name);

class Process {
public:
    /// The descriptors that the child gets as its standard streams; -1 for /dev/null.
    struct Streams {
        int input = -1;
        int output = -1;
        int errors = -1;
    };

    /// Starts `command[0]`, which is looked up on the PATH, with no signal blocked. Throws std::system_error.
    Process(std::vector<std::string> command, const Streams& streams,
            std::vector<std::string> environment = current_environment());
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Asks a child that is still running to stop, and waits for it.
    ~Process();

    /// The exit status, or 128 + N for a child that signal N ended; nothing while it runs.
    [[nodiscard]] std::optional<int> poll();
    int wait();
    void send(int signal) const;

private:
    void reap(int options);

    pid_t id_ = 0;
    std::optional<int> status_;
};

} // namespace meniscus::report
