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
        d.choice("films", {"smoothed", "sharp"}, "The jumps where two droplets are under about a cell apart.");
        SurfaceTension::describe(d, Reach{0});
        d.reads(fields::film_smoothing).optional();
    }

    explicit GhostFluid(const Setup& setup)
        : SurfaceTension(setup), smooth_films_(setup.parameter<std::string>("films") == "smoothed") {}

    void advance(Step& step) override {
        const auto sharp = [](double phi) { return static_cast<double>(phi >= 0); };
        if (smooth_films_ && step.has(fields::film_smoothing)) {
            add_jumps(step, sharp, step.read(fields::film_smoothing));
        } else {
            add_jumps(step, sharp);
        }
    }

private:
    bool smooth_films_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("old-ghost-fluid", meniscus::GhostFluid)
