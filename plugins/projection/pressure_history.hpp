/// What the projections share: the pressures and jumps of the last two steps.
#pragma once

#include <meniscus/numerics/present_tension.hpp>
#include <meniscus/numerics/pressure.hpp>

namespace meniscus::projection {

// The pressure and the jumps live at the middles of steps. The field `pressure` is the last step's.
inline constexpr Field<ScalarField> older_pressure{"older_pressure"};
inline constexpr Field<JumpField> last_jump{"last_jump"};
inline constexpr Field<JumpField> older_jump{"older_jump"};

/// Every projection keeps the same history, so one can follow another from step to step.
class PressureHistory {
public:
    static void describe(Description& d) {
        d.reads(fields::present_tension);
        d.keeps(older_pressure);
        d.keeps(last_jump);
        d.keeps(older_jump);
    }

    explicit PressureHistory(const Setup& setup) {
        setup.keep("steps", steps_);
        setup.keep("interval", interval_);
    }

    [[nodiscard]] double steps() const { return steps_; }
    /// Whether there are two pressures to extrapolate from.
    [[nodiscard]] bool complete() const { return steps_ >= 2; }

    /// The weight w in p^ = (1 + w) p_last - w p_older, the pressure extrapolated to the middle of this step.
    [[nodiscard]] double weight(const Step& step) const {
        // After a step that was cut short, the pressure's rate of change is too noisy to follow far.
        constexpr double longest = 2;
        return complete() ? std::min(since_last(step) / interval_, longest) : 0;
    }

    /// Moves the history on by a step. The two pressures trade places, so the new one needs no array of its own.
    void rotate(Step& step) {
        std::swap(step.write(fields::pressure), step.write(older_pressure));
        std::swap(step.write(last_jump), step.write(older_jump));
        const JumpField& jumps = step.read(fields::jump);
        JumpField& sharp = step.write(last_jump);
        sharp.clear();
        for (int axis = 0; axis < step.grid().dimension(); ++axis) {
            sharp.add(axis, std::span(jumps[axis]).first(jumps.spread[axis].begin));
            sharp.add(axis, std::span(jumps[axis]).subspan(jumps.spread[axis].end));
        }
        interval_ = since_last(step);
        ++steps_;
    }

    /// Ends a step that has left its pressure in `pressure`, and needs no history.
    void forget() { steps_ = interval_ = 0; }

private:
    [[nodiscard]] static double since_last(const Step& step) { return 0.5 * (step.dt() + step.previous_dt()); }

    double steps_ = 0;
    /// The time between the two stored pressures.
    double interval_ = 0;
};

} // namespace meniscus::projection
