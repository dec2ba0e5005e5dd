#include <meniscus/numerics/held_mean.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/plugin.hpp>

#include <string>

namespace meniscus {
namespace {

/// Holds the mean velocity along the periodic axes, by the uniform force that it takes.
class FlowRate final : public Stage {
public:
    static void describe(Description& d) {
        d.role("forcing").summary(
            "Holds the mean velocity along the periodic axes, and reports the force that it takes.");
        d.parameter<Vector>("mean_velocity", "The mean over the box. It must be 0 along an axis that is not periodic.");
        d.reads(fields::density);
        d.updates(fields::velocity, precedence::constraints);
        d.adds_to(fields::driving_force);
        d.adds_to(fields::held_axes);
        d.adds_to(fields::held_mean);
        d.reads(fields::holding_force);
    }

    explicit FlowRate(const Setup& setup) : target_(setup.parameter<Vector>("mean_velocity")) {
        for (int axis = 0; axis < setup.grid().dimension(); ++axis) {
            if (setup.grid().periodic(axis)) {
                axes_.push_back(axis);
            } else if (target_[axis] != 0) {
                throw InputError(std::string("mean_velocity has a component along ") + "xyz"[axis] +
                                 ", which is not periodic. Make it periodic, or drive the flow with an inflow.");
            }
        }
        if (axes_.empty()) {
            throw InputError("a flow rate can be held only along a periodic axis, and there is none.");
        }
        setup.keep("force", force_);
    }

    void start(Step& step) override { shift_to_target(step); }

    // A uniform shift keeps the velocity divergence-free, but is no uniform force where the density varies. So the
    // shift only corrects what the last step's force missed, and the force grows by what would have made it needless.
    // An implicit viscous solve finds that force itself, and leaves next to no shift.
    void advance(Step& step) override {
        const Vector shift = shift_to_target(step);
        const double mobility =
            numerics::mean_of(step.grid(), step.read(fields::density), [](double rho) { return 1 / rho; });
        for (const int axis : axes_) {
            force_[axis] += shift[axis] / (step.dt() * mobility) + step.read(fields::holding_force)[axis];
            step.write(fields::driving_force)[axis] += force_[axis];
        }
    }

    void measure(Sample& sample) override {
        const Vector mean = mean_velocity(sample);
        for (const int axis : axes_) {
            sample.report(std::string("mean_velocity_") + "xyz"[axis], mean[axis]);
            sample.report(std::string("driving_force_") + "xyz"[axis], force_[axis]);
        }
    }

private:
    [[nodiscard]] Vector mean_velocity(const Step& step) const {
        const Grid& grid = step.grid();
        Vector mean{};
        for (const int axis : axes_) {
            const double* u = step.read(fields::velocity)[axis].data();
            mean[axis] = sum_over(grid.layout(), grid.local(), [u](Index i) { return u[i]; }) /
                         static_cast<double>(grid.whole().cells());
        }
        grid.ranks().sum(mean);
        return mean;
    }

    Vector shift_to_target(Step& step) const {
        const Vector mean = mean_velocity(step);
        Vector shift{};
        for (const int axis : axes_) {
            step.write(fields::held_axes)[axis] = 1;
            step.write(fields::held_mean)[axis] = target_[axis];
            shift[axis] = target_[axis] - mean[axis];
            for_each_cell(step.grid(),
                          [u = step.write(fields::velocity)[axis].data(), by = shift[axis]](Index i) { u[i] += by; });
        }
        return shift;
    }

    Vector target_;
    std::vector<int> axes_;
    std::vector<double> force_ = std::vector<double>(3, 0.0);
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("flow-rate", meniscus::FlowRate)
