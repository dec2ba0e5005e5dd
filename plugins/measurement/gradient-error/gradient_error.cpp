/// How far the level sets are from distance functions.
#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// |grad phi| by central differences of fourth order.
double gradient_norm(const double* phi, const Layout& layout, double h) {
    double square = 0;
    for (int axis = 0; axis < layout.dimension(); ++axis) {
        const Index s = layout.strides()[axis];
        const double slope = (8 * (phi[s] - phi[-s]) - (phi[2 * s] - phi[-2 * s])) / (12 * h);
        square += slope * slope;
    }
    return std::sqrt(square);
}

class GradientError final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").summary("The mean of | |grad phi| - 1 | near the interfaces.");
        d.outside_steps();
        d.parameter<double>("within", 2, "The cells that count have |phi| below this many cell sizes.").at_least(1);
        d.reads(fields::level_set, Reach{2});
        d.follows_droplets();
    }

    explicit GradientError(const Setup& setup) : within_(setup.parameter<double>("within") * setup.grid().spacing()) {
        setup.require_distance(within_ + 2 * setup.grid().spacing());
    }

    void measure(Sample& sample) override {
        const Grid& grid = sample.grid();
        double error = 0;
        double weights = 0;
        for (const Patch& patch : sample.read(fields::level_set).patches()) {
            for_each_in(patch.band, [&](BandCell i) {
                // The weight falls to zero, so that the mean does not jump as a cell enters.
                if (const double weight = within_ - std::abs(patch.phi[i.index]); weight > 0) {
                    error += weight * std::abs(gradient_norm(&patch.phi[i.index], patch.layout(), grid.spacing()) - 1);
                    weights += weight;
                }
            });
        }
        error = grid.ranks().sum(error);
        weights = grid.ranks().sum(weights);
        sample.report("gradient_error", weights > 0 ? error / weights : 0.0);
    }

private:
    double within_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("gradient-error", meniscus::GradientError)
