#include <meniscus/numerics/geometry.hpp>
#include <meniscus/numerics/moments.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The area of the sphere with a droplet's volume, over the droplet's own area; in 2D, likewise for the circle.
class Roundness final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("The circularity (2D) or sphericity (3D) of each droplet.");
        d.reads(fields::level_set, Reach{3}).optional();
        d.follows_droplets().knows_devices();
    }

    explicit Roundness(const Setup& setup) : name_(setup.grid().dimension() == 2 ? "circularity" : "sphericity") {
        setup.keep("least", least_);
    }

    void measure(Sample& sample) override {
        if (sample.problem().level_sets == 0) {
            return;
        }
        const Grid& grid = sample.grid();
        const LevelSets& level_sets = sample.read(fields::level_set);
        const ByDroplet<double> areas = numerics::areas(grid, level_sets);
        ByDroplet<double> held;
        for (const auto& [n, volume] : numerics::volumes(grid, level_sets)) {
            if (volume > 0 && areas.at(n) > 0) {
                // A sphere's area is 2 d volume / diameter.
                const double whole = volume * numerics::mirror_images(grid, level_sets, n);
                const double diameter = numerics::equivalent_diameter(whole, grid.dimension());
                held[n] = 2 * grid.dimension() * volume / (diameter * areas.at(n));
            }
        }

        std::vector<double> roundness = level_sets.gather_rows(held);
        for (const double value : roundness) {
            if (value > 0) {
                least_ = least_ == 0 ? value : std::min(least_, value);
            }
        }
        sample.report_droplets(name_, std::move(roundness));
        sample.report_metric("least_" + name_, least_);
    }

private:
    std::string name_;
    /// Over all droplets and samples so far; zero before the first.
    double least_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("roundness", meniscus::Roundness)
