#include <meniscus/numerics/projection.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// Solves div(grad(p) / rho) = div(u*) / dt by iteration.
class VariableDensity final : public numerics::Projection {
public:
    static void describe(Description& d) {
        Projection::describe(d);
        d.summary("Iterates on the true pressure equation, so the density ratio does not shorten the step.");
        d.parameter("tolerance", 1e-2, "The factor by which each step reduces the error of the extrapolated pressure.")
            .above(0)
            .at_most(0.5);
    }

    explicit VariableDensity(const Setup& setup)
        : Projection(setup), tolerance_(setup.parameter<double>("tolerance")) {}

    void advance(Step& step) override { project_exactly(step, tolerance_); }

private:
    double tolerance_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("variable-density", meniscus::VariableDensity)
