/// Ending all ranks after an exception, with one message, even if only one rank has met it.
#pragma once

#include "run/exit_status.hpp"

#include <meniscus/ranks.hpp>

#include <exception>
#include <functional>
#include <string>

namespace meniscus {

struct Fault {
    std::string message;
    int status = exit_status::failed;

    /// The exception that is being handled.
    [[nodiscard]] static Fault current();
};

class Faults {
public:
    /// All ranks make it together.
    explicit Faults(const Ranks& ranks);
    Faults(const Faults&) = delete;
    Faults& operator=(const Faults&) = delete;
    ~Faults();

    /// One of the ranks that call this prints its message and does `last_deed`. If all call it within a few seconds,
    /// it returns the exit status. If not, the others are waiting for a message that will never come, and it aborts
    /// them all with that status.
    [[nodiscard]] int settle(const Fault& fault, const std::function<void()>& last_deed = {}) const;

private:
    Ranks ranks_;
    /// Its messages cannot be mistaken for those that other ranks are waiting for. A handle as in Ranks.
    int communicator_ = 0;
};

} // namespace meniscus
