#include "../thin_sheets.hpp"
#include "closest_points.hpp"

#include <meniscus/numerics/reinitialization.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// phi(x) <- sign(phi(x)) min |x - y| over the points y of the interface. The search is in closest_points.cpp.
class ClosestPoint final : public numerics::Reinitialization {
public:
    static void describe(Description& d) {
        Reinitialization::describe(d);
        d.knows_devices();
        thin_sheets::describe(d);
        d.summary("Sets phi to the distance from the closest point of a sixth-order interpolant's zero level.");
    }

    explicit ClosestPoint(const Setup& setup)
        : Reinitialization(setup), freezes_sheets_(thin_sheets::are_frozen(setup)) {}

private:
    void reinitialize(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) override {
        closest_point::redistance(grid, level_sets, chosen, freezes_sheets_);
    }

    bool freezes_sheets_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("closest-point", meniscus::ClosestPoint)
