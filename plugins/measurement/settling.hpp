/// The parameter `settle` of the stages that average or count over time.
#pragma once

#include <meniscus/stage.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {

/// The time from which a stage's sums run. It notices a restart that changes it, which the sums so far do not suit.
class Settling {
public:
    explicit Settling(const Setup& setup) : setup_(setup), wanted_(setup.parameter<double>("settle")) {
        if (std::isfinite(wanted_) && wanted_ > 0 && wanted_ >= setup.problem().end_time) {
            setup.warn(fmt::format("'settle' is {:g} and the run ends at t = {:g}, so nothing will be averaged or "
                                   "counted. Lower it, or raise time.end.",
                                   wanted_, setup.problem().end_time));
        }
        setup.keep("settle", given_);
        setup.keep("settled", from_);
    }

    /// Infinite if it never comes.
    [[nodiscard]] double time() const { return from_; }

    /// Whether an average must look at this step. Steps grow slowly, so it sees the state just before it begins.
    [[nodiscard]] bool is_near(const Step& step) const { return step.time() + 3 * step.dt() >= from_; }

    /// The time up to the step's end that an average over `duration` so far lacks.
    [[nodiscard]] double lacking(const Step& step, double duration) const {
        return std::max(step.time() + step.dt() - from_ - duration, 0.0);
    }

    /// For the stage's `start`, which may come with a restart that adds the stage.
    void start(const Step& step) {
        given_ = wanted_;
        from_ = std::max(wanted_, step.time());
        if (from_ > wanted_) {
            setup_.warn(fmt::format("'settle' is {:g}, but this restart is at t = {:g} and has no sums from then on, "
                                    "so they start here. Run from the start to have them.",
                                    wanted_, from_));
        }
    }

    /// For the stage's `rewind`. Returns whether the stage must empty its sums.
    [[nodiscard]] bool restart(const Step& step) {
        if (given_ == wanted_) {
            return false;
        }
        if (std::isnan(given_) && wanted_ <= step.time()) {
            setup_.warn(
                "the checkpoint does not record 'settle'. If that has changed, the mean still has the old start.");
            given_ = from_ = wanted_;
            return false;
        }
        start(step);
        return true;
    }

private:
    Setup setup_;
    double wanted_;
    /// The `settle` that the sums are for. A checkpoint of 1.0.0 has none.
    double given_ = std::numeric_limits<double>::quiet_NaN();
    double from_ = wanted_;
};

} // namespace meniscus
