#include "exact_projection.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// Solves div(grad(p) / rho) = div(u*) / dt by iteration. The steps are in exact_projection.cpp.
class VariableDensity final : public Stage {
public:
    static void describe(Description& d) {
        discrete::PressureEquation::describe(d);
        projection::PressureHistory::describe(d);
        d.summary("Iterates on the true pressure equation, so the density ratio does not shorten the step.");
        d.parameter("tolerance", 1e-2, "The factor by which each step reduces the error of the extrapolated pressure.")
            .above(0)
            .at_most(0.5);
        d.choice("preconditioner", {"multigrid", "poisson"},
                 "A V-cycle, or two solves by the Poisson solver. One that takes varying coefficients needs neither.");
    }

    explicit VariableDensity(const Setup& setup)
        : preconditioner_(setup.parameter<std::string>("preconditioner") == "multigrid"
                              ? projection::Preconditioner::multigrid
                              : projection::Preconditioner::poisson),
          exact_(setup, preconditioner_), tolerance_(setup.parameter<double>("tolerance")) {}

    void start(Step& step) override { exact_.start(step); }
    void measure(Sample& sample) override { exact_.measure(sample); }
    void advance(Step& step) override { exact_.project(step, tolerance_, preconditioner_); }

private:
    projection::Preconditioner preconditioner_;
    projection::ExactProjection exact_;
    double tolerance_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("variable-density", meniscus::VariableDensity)
