#include <meniscus/numerics/projection.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The paper's projection: one constant-coefficient solve a step, whatever the density ratio.
class FastPStar final : public numerics::Projection {
public:
    static void describe(Description& d) {
        Projection::describe(d);
        d.summary("The split pressure of Dodd and Ferrante: one direct solve a step, and shorter steps at large "
                  "density ratios.");
    }

    using Projection::Projection;

    void limit(const Step& step, TimeStep& time_step) override { limit_split(step, time_step); }
    void advance(Step& step) override { project_split(step); }
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("fast-p-star", meniscus::FastPStar)
