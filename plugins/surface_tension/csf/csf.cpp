#include <meniscus/numerics/materials.hpp>
#include <meniscus/numerics/surface_tension.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The continuum surface force -sigma kappa grad H (Brackbill, Kothe and Zemach, JCP 1992), on the faces where the
/// pressure gradient is, so that the two balance (Francois et al., JCP 2006).
class Csf final : public numerics::SurfaceTension {
public:
    static void describe(Description& d) {
        d.summary("Surface tension as a force spread over a few cells.");
        d.parameter<double>("width", 1.5, "How far the force spreads to each side, in cells.").above(0).at_most(2);
        SurfaceTension::describe(d, Reach{2});
    }

    explicit Csf(const Setup& setup)
        : SurfaceTension(setup), width_(setup.parameter<double>("width") * setup.grid().spacing()) {}

    void advance(Step& step) override {
        add_jumps(step, [width = width_](double phi) { return numerics::smoothed_step(phi / width); });
    }

private:
    double width_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("csf", meniscus::Csf)
