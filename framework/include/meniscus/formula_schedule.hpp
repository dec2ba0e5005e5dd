/// How a formula that drives the flow changes over a run, and the steps that resolve it.
#pragma once

#include <meniscus/expression.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace meniscus {

/// It sees a pulse that lasts a ten-thousandth of the run.
class FormulaSchedule {
public:
    FormulaSchedule(const Expression& value, double end_time, const Vector& position = {})
        : value_(value), position_(position), end_time_(end_time), least_(value(position, 0)), most_(least_) {
        for (int sample = 1; sample <= samples && value.depends_on_time(); ++sample) {
            const double now = value(position, end_time * sample / samples);
            least_ = std::min(least_, now);
            most_ = std::max(most_, now);
        }
    }

    [[nodiscard]] double least() const { return least_; }
    [[nodiscard]] double greatest_magnitude() const { return std::max(most_, -least_); }

    /// The longest step in which the value changes by under a twentieth of its range, if that is under about `longest`.
    /// Near a peak it is as short as elsewhere on a sine. A leap is met with steps of the finest sample, from which
    /// they grow again.
    [[nodiscard]] double step_from(double time, double longest) const {
        const double finest = end_time_ / samples;
        const double now = value_(position_, time);
        const double horizon = std::min(longest, end_time_ - time) + finest;
        for (int ahead = 1; ahead * finest <= horizon && most_ > least_; ++ahead) {
            const double change = value_(position_, time + ahead * finest) - now;
            const double bend = change - 2 * (value_(position_, time + 0.5 * ahead * finest) - now);
            if (std::max(std::abs(change), 40 * std::abs(bend)) > 0.05 * (most_ - least_)) {
                return std::max(ahead - 1.0, 0.5) * finest;
            }
        }
        return std::numeric_limits<double>::infinity();
    }

private:
    /// A prime, so that they fall in step with no periodic motion.
    static constexpr int samples = 20011;

    Expression value_;
    Vector position_;
    double end_time_;
    double least_;
    double most_;
};

} // namespace meniscus
