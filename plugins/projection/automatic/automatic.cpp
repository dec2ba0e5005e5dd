#include "../fast-p-star/split_projection.hpp"

#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// Takes, in each step, the projection that covers more simulated time for its work. Both keep the same history, so
/// either can follow the other.
class Automatic final : public Stage {
public:
    static void describe(Description& d) {
        discrete::PressureEquation::describe(d);
        projection::PressureHistory::describe(d);
        d.summary("Chooses between fast-p-star and variable-density, by a count of their work and never by the clock.");
        d.parameter("tolerance", 1e-2, "That of variable-density, when it is chosen.").above(0).at_most(0.5);
    }

    explicit Automatic(const Setup& setup)
        : exact_(setup, projection::Preconditioner::multigrid), split_(setup, exact_),
          tolerance_(setup.parameter<double>("tolerance")) {}

    void start(Step& step) override { exact_.start(step); }
    void measure(Sample& sample) override { exact_.measure(sample); }

    void limit(const Step& step, TimeStep& time_step) override {
        // FastP* gains by a direct solve, which only a plain box has.
        if (!discrete::is_plain_box(step.grid())) {
            return;
        }
        TimeStep split;
        split_.limit(step, split);
        const double split_dt = split.least().dt;
        // The stages that limit the step all come before the projection.
        use_split_ =
            time_step.fixed() ? *time_step.fixed() <= split_dt : time_step.least().dt <= exact_cost() * split_dt;
        if (use_split_) {
            split_.limit(step, time_step);
        }
    }

    void advance(Step& step) override {
        if (use_split_) {
            split_.project(step);
        } else {
            exact_.project(step, tolerance_, projection::Preconditioner::multigrid);
        }
    }

private:
    /// The cost of a step with the iterative solve, in steps with FastP*, as measured on `benchmarks/bubble`. A V-cycle
    /// cuts the error about six times, at any density ratio.
    [[nodiscard]] double exact_cost() const {
        const double cycles = std::log(1 / tolerance_) / std::log(6.0);
        return 2 + 0.6 * cycles;
    }

    projection::ExactProjection exact_;
    projection::SplitProjection split_;
    double tolerance_;
    bool use_split_ = false;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("automatic", meniscus::Automatic)
