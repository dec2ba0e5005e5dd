/// Reinitialization by closest points. The method is in the SDK, since the core makes its initial shapes with it.
#include <meniscus/numerics/redistance.hpp>
#include <meniscus/numerics/reinitialization.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

class ClosestPoint final : public numerics::Reinitialization {
public:
    static void describe(Description& d) {
        Reinitialization::describe(d);
        d.summary("Sets phi to the distance from the closest point of a sixth-order interpolant's zero level.");
    }

    using Reinitialization::Reinitialization;

private:
    void reinitialize(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) override {
        numerics::redistance(grid, level_sets, chosen);
    }
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("old-closest-point", meniscus::ClosestPoint)
