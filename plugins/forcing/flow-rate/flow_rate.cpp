#include <meniscus/discrete/pressure_equation.hpp>
#include <meniscus/numerics/held_mean.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/plugin.hpp>

#include <string>

namespace meniscus {
namespace {

/// Holds the mean velocity along the periodic axes, by the uniform force that it takes.
class FlowRate final : public Stage, public HeldMean {
public:
    static void describe(Description& d) {
        d.role("forcing").summary(
            "Holds the mean velocity along the periodic axes, and reports the force that it takes.");
        d.parameter<Vector>("mean_velocity", "The mean over the box. It must be 0 along an axis that is not periodic.");
        d.knows_devices();
        d.reads(fields::density);
        d.updates(fields::velocity, precedence::constraints);
        d.adds_to(fields::driving_force);
        d.offers(services::held_mean);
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
            force_[axis] += shift[axis] / (step.dt() * mobility);
            step.write(fields::driving_force)[axis] += force_[axis];
        }
    }

    [[nodiscard]] std::optional<double> mean_velocity(int axis) const override { return target_[axis]; }
    void on_holding_force(int axis, double force) override { force_[axis] += force; }

    void measure(Sample& sample) override {
        const Vector mean = present_mean(sample);
        for (const int axis : axes_) {
            sample.report(std::string("mean_velocity_") + "xyz"[axis], mean[axis]);
            sample.report(std::string("driving_force_") + "xyz"[axis], force_[axis]);
        }
    }

private:
    [[nodiscard]] Vector present_mean(const Step& step) const {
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

    /// Beside walls the shift is the flow that a sudden uniform force starts, in which cut faces lag. Returns its size.
    double shift_beside_walls(Step& step, int axis) {
        const Grid& grid = step.grid();
        VectorField& response = responses_[axis];
        if (response[0].data() == nullptr) {
            const auto mobility_along = [&](int c) {
                return [a = grid.device()->aperture[c].data()](Index i) { return a[i] * a[i]; };
            };
            discrete::PressureEquation equation(grid);
            equation.set_mobility(mobility_along);
            response = VectorField(grid.layout());
            equation.geometry().set_open_faces(axis, response[axis], mobility_along(axis));
            equation.geometry().exchange(response[axis]);
            ScalarField x(grid.layout());
            equation.project(response, x, 1e-11);
            permeable_[axis] = grid.ranks().sum(equation.geometry().rows().sum([u = response[axis].data()](Index i) {
                return u[i];
            })) / static_cast<double>(grid.whole().cells());
        }
        if (permeable_[axis] < 1e-8) {
            return target_[axis] == 0
                       ? 0
                       : throw InputError(std::string("solids block the flow along ") + "xyz"[axis] + ".");
        }
        const double shift = (target_[axis] - present_mean(step)[axis]) / permeable_[axis];
        for (int c = 0; c < grid.dimension(); ++c) {
            for_each_cell(grid, [shift, by = response[c].data(), u = step.write(fields::velocity)[c].data()](Index i) {
                u[i] += shift * by[i];
            });
        }
        return shift;
    }

    Vector shift_to_target(Step& step) {
        const Vector mean = present_mean(step);
        Vector shift{};
        for (const int axis : axes_) {
            if (!discrete::is_plain_box(step.grid())) {
                shift[axis] = shift_beside_walls(step, axis);
                continue;
            }
            shift[axis] = target_[axis] - mean[axis];
            for_each_cell(step.grid(),
                          [u = step.write(fields::velocity)[axis].data(), by = shift[axis]](Index i) { u[i] += by; });
        }
        return shift;
    }

    Vector target_;
    std::vector<int> axes_;
    /// By axis, beside walls: the flow of a unit shift, and its mean.
    std::array<VectorField, 3> responses_;
    Vector permeable_{};
    std::vector<double> force_ = std::vector<double>(3, 0.0);
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("flow-rate", meniscus::FlowRate)
