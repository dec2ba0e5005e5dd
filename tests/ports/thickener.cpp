/// A stage that multiplies the viscosity's cells, and says nothing of edges or bounds.
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

class Thickener final : public Stage {
public:
    static void describe(Description& d) {
        d.role("testing").summary("Makes the fluids ten times as viscous.");
        d.updates(fields::viscosity, 100);
    }

    explicit Thickener(const Setup& /*setup*/) {}

    void start(Step& step) override { advance(step); }

    void advance(Step& step) override {
        MaterialField& mu = step.write(fields::viscosity);
        for_each_in(step.grid().local(),
                    [&](const Cell& cell) { *mu.open(cell, 1) = 10 * mu[step.grid().index(cell)] - mu.background(); });
    }
};

} // namespace

MENISCUS_PLUGIN("thickener", Thickener)
