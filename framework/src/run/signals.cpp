#include "run/signals.hpp"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>

namespace meniscus {
namespace {

/// A handler can reach nothing but static storage.
std::atomic<int>& received() {
    static constinit std::atomic<int> signal{0};
    return signal;
}

} // namespace

std::vector<int> heeded_signals() {
    std::vector<int> signals(stop_signals.begin(), stop_signals.end());
    if (struct sigaction present{}; sigaction(SIGHUP, nullptr, &present) == 0 && present.sa_handler == SIG_IGN) {
        std::erase(signals, SIGHUP);
    }
    return signals;
}

std::optional<int> launcher_columns() {
    const char* value = std::getenv(launcher_variable);
    return value != nullptr ? std::optional(static_cast<int>(std::strtol(value, nullptr, 10))) : std::nullopt;
}

StopRequests::StopRequests(bool from_standard_input) : from_standard_input_(from_standard_input) {
    received() = 0;
    struct sigaction action {};
    action.sa_handler = [](int signal) { received() = signal; };
    action.sa_flags = SA_RESTART;
    for (std::size_t n = 0; n < signals_.size(); ++n) {
        sigaction(signals_[n], &action, &before_[n]);
    }
}

StopRequests::~StopRequests() {
    for (std::size_t n = 0; n < signals_.size(); ++n) {
        sigaction(signals_[n], &before_[n], nullptr);
    }
}

int StopRequests::pending() const {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (char byte = 0; from_standard_input_ && poll(&input, 1, 0) > 0 && read(STDIN_FILENO, &byte, 1) == 1) {
        received() = static_cast<unsigned char>(byte);
    }
    return received();
}

} // namespace meniscus
