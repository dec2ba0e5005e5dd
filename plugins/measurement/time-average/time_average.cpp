#include "../settling.hpp"

#include <meniscus/numerics/moments.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

constexpr Field<VectorField> mean_velocity{"mean_velocity"};
constexpr Field<VectorField> rms_velocity{"rms_velocity"};
constexpr Field<ScalarField> mean_pressure{"mean_pressure"};
constexpr Field<ScalarField> mean_fraction{"mean_volume_fraction"};
constexpr Field<VectorField> last_velocity{"last_velocity"};

/// Averages over time, at the cells' centres. The velocity goes by the trapezoidal rule. The pressure and the level
/// sets live at the middles of steps, and go by the midpoint rule.
class TimeAverage final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").summary("Averages over time of the velocity, the pressure and the volume fraction.");
        d.parameter<double>("settle", 0.0, "The time at which the averages begin.").at_least(0);
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::pressure).optional();
        d.reads(fields::level_set, Reach{1}).optional();
        d.writes(mean_velocity).saved_at_centers();
        d.writes(rms_velocity).saved_at_centers();
        d.writes(mean_pressure).saved();
        d.writes(mean_fraction).saved();
        d.keeps(last_velocity);
        d.follows_droplets().knows_devices();
    }

    explicit TimeAverage(const Setup& setup) : settling_(setup) {
        setup.keep("duration", duration_);
        setup.keep("has_last", has_last_);
    }

    void start(Step& step) override {
        settling_.start(step);
        begin_anew(step);
    }

    void rewind(Sample& sample) override {
        if (settling_.restart(sample)) {
            begin_anew(sample);
        }
    }

    void advance(Step& step) override {
        if (!settling_.is_near(step)) {
            return;
        }
        const double dt = settling_.lacking(step, duration_);
        duration_ += dt;
        const double share = dt > 0 ? dt / duration_ : 0;
        add_velocity(step, share);

        const Grid& grid = step.grid();
        if (step.has(fields::pressure)) {
            const double* const p = step.read(fields::pressure).data();
            double* const mean = step.write(mean_pressure).data();
            for_each_cell(grid.layout(), grid.local(), [=](Index i) { mean[i] += share * (p[i] - mean[i]); });
        }
        ScalarField& fraction = step.write(mean_fraction);
        for_each_cell(grid.layout(), grid.local(), [mean = fraction.data(), share](Index i) { mean[i] *= 1 - share; });
        numerics::for_each_inside(grid, step.read(fields::level_set), [&](const Patch&, const Cell& cell, double part) {
            fraction.at(cell) += share * part;
        });
    }

    void measure(Sample& sample) override { sample.offer("averaged_time", duration_); }

private:
    void begin_anew(Step& step) {
        duration_ = has_last_ = 0;
        for (int axis = 0; axis < step.grid().dimension(); ++axis) {
            step.write(mean_velocity)[axis].fill(0);
            step.write(rms_velocity)[axis].fill(0);
        }
        step.write(mean_pressure).fill(0);
        step.write(mean_fraction).fill(0);
        if (settling_.time() == step.time()) {
            add_velocity(step, 0);
        }
    }

    /// Gives the step's two ends a share w of the average. The variance of the whole is
    /// (1 - w) var_old + w var_step + w (1 - w) (mean_step - mean_old)^2, in which nothing cancels.
    void add_velocity(Step& step, double w) {
        const Grid& grid = step.grid();
        const double older = has_last_;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            const double* const u = step.read(fields::velocity)[axis].data();
            double* const last = step.write(last_velocity)[axis].data();
            double* const mean = step.write(mean_velocity)[axis].data();
            double* const rms = step.write(rms_velocity)[axis].data();
            for_each_cell(grid.layout(), grid.local(), [=, s = grid.strides()[axis]](Index i) {
                const double now = face_mean(u, i, -s);
                const double spread = 0.5 * older * (now - last[i]);
                const double change = now - spread - mean[i];
                rms[i] = std::sqrt((1 - w) * (rms[i] * rms[i] + w * change * change) + w * spread * spread);
                mean[i] += w * change;
                last[i] = now;
            });
        }
        has_last_ = 1;
    }

    Settling settling_;
    double duration_ = 0;
    double has_last_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("time-average", meniscus::TimeAverage)
