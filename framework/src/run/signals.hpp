/// Requests to stop a run after a checkpoint.
#pragma once

#include <csignal>

#include <array>
#include <optional>
#include <vector>

namespace meniscus {

/// A batch system can be told to send SIGUSR1 some time before it kills a job.
inline constexpr std::array stop_signals{SIGTERM, SIGINT, SIGUSR1, SIGHUP};

/// The stop signals, without SIGHUP if this process ignores it, as it does under nohup.
[[nodiscard]] std::vector<int> heeded_signals();

/// The variable by which `--ranks` tells the ranks that it has started them. It holds the width of the terminal, or 0.
inline constexpr const char* launcher_variable = "MENISCUS_LAUNCHER";

/// That variable's value, if it is set.
[[nodiscard]] std::optional<int> launcher_columns();

/// While it lives, the heeded signals are noted instead of ending the process.
class StopRequests {
public:
    /// `--ranks` passes signals on as bytes of standard input, which only the first rank has.
    explicit StopRequests(bool from_standard_input);
    StopRequests(const StopRequests&) = delete;
    StopRequests& operator=(const StopRequests&) = delete;
    ~StopRequests();

    /// The number of the signal that this process has been sent, or 0.
    [[nodiscard]] int pending() const;

private:
    bool from_standard_input_;
    std::vector<int> signals_ = heeded_signals();
    std::array<struct sigaction, stop_signals.size()> before_{};
};

} // namespace meniscus
