#include "split_projection.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The paper's projection: one constant-coefficient solve a step, whatever the density ratio. Its equation is in
/// split_projection.cpp.
class FastPStar final : public Stage {
public:
    static void describe(Description& d) {
        discrete::PressureEquation::describe_in_box(d);
        projection::PressureHistory::describe(d);
        d.summary("The split pressure of Dodd and Ferrante: one direct solve a step, and shorter steps at large "
                  "density ratios.");
    }

    explicit FastPStar(const Setup& setup)
        : exact_(setup, projection::Preconditioner::poisson), split_(setup, exact_) {}

    void start(Step& step) override { exact_.start(step); }
    void measure(Sample& sample) override { exact_.measure(sample); }
    void limit(const Step& step, TimeStep& time_step) override { split_.limit(step, time_step); }
    void advance(Step& step) override { split_.project(step); }

private:
    projection::ExactProjection exact_;
    projection::SplitProjection split_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("fast-p-star", meniscus::FastPStar)
