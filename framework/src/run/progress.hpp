/// What a run tells the user as it goes.
#pragma once

#include "core/simulation.hpp"

namespace meniscus {

/// The width of the terminal on standard output, or 0 if that is a log.
[[nodiscard]] int terminal_columns();

/// Like "4.2 s", "3 min 20 s" or "5 h 02 min".
[[nodiscard]] std::string format_seconds(double seconds);

/// A bar on a terminal, and a plain line now and then in a log. Only the first rank prints.
class Progress {
public:
    /// `quiet` leaves only the warnings.
    Progress(const Ranks& ranks, bool quiet);

    void say(const std::string& line);
    void warn(const std::string& message);

    /// Call it before the first step and after each, with a clock that runs in seconds.
    void update(const Simulation& simulation, double seconds);

    /// Takes the bar off the terminal until the next update.
    void clear();

private:
    struct Mark {
        double seconds = 0;
        double fraction = 0;
    };

    [[nodiscard]] std::string time_left(const Mark& now);
    [[nodiscard]] int columns() const;

    Ranks ranks_;
    bool silent_;
    bool terminal_;
    bool bar_shown_ = false;
    std::optional<Mark> shown_;
    /// The pace is measured from the older of two recent marks, since the step's length changes during a run.
    std::array<Mark, 2> recent_{};
    double first_seconds_ = 0;
};

} // namespace meniscus
