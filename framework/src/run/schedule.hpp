/// When something that recurs in simulated time is due.
#pragma once

#include "input/pipeline.hpp"

#include <cmath>

namespace meniscus {

/// Due at the first step on or past each multiple of an interval. It follows from the time and the last step alone, so
/// a restarted run has the schedule of one that was never stopped.
class Schedule {
public:
    explicit Schedule(Interval every) : every_(every) {}

    [[nodiscard]] bool on() const { return every_.has_value(); }

    /// Whether a multiple has been reached since the last call. A time that round-off has left a hair short of a
    /// multiple is on it.
    bool reached(double time, double dt) {
        const double before = multiples_;
        if (every_) {
            multiples_ = std::max(multiples_, std::floor((time + 1e-6 * dt) / *every_));
        }
        return multiples_ > before;
    }

private:
    Interval every_;
    double multiples_ = 0;
};

} // namespace meniscus
