#include <meniscus/numerics/surface_tension.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The pressure inside a droplet exceeds that outside by sigma kappa, on each face that the interface crosses
/// (Kang, Fedkiw and Liu, J. Sci. Comput. 2000).
class GhostFluid final : public numerics::SurfaceTension {
public:
    static void describe(Description& d) {
        d.summary("Surface tension as a sharp pressure jump.");
        SurfaceTension::describe(d, Reach{0});
    }

    using SurfaceTension::SurfaceTension;

    void advance(Step& step) override {
        add_jumps(step, [](double phi) { return static_cast<double>(phi >= 0); });
    }
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("ghost-fluid", meniscus::GhostFluid)
