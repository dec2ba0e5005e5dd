#include "prosperetti.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The amplitude a of an interface at y = y0 + a cos(k x), with x from the box's low boundary, beside Prosperetti's.
class WaveAmplitude final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").summary("The amplitude of a standing wave on a layer, against Prosperetti's solution.");
        d.parameter<double>("waves", 1.0, "The number of wavelengths along x; between slip boundaries, also halves.")
            .above(0);
        d.reads(fields::level_set, Reach{1});
        d.follows_droplets();
        d.outside_steps();
    }

    explicit WaveAmplitude(const Setup& setup) : fluids_(setup.fluids()) {
        const Problem& problem = setup.problem();
        const double waves = setup.parameter<double>("waves");
        if (problem.level_sets != 1 || problem.periodic(1)) {
            throw InputError("a wave needs one layer of droplet fluid, in a box that is not periodic along y");
        }
        if (std::fmod(waves, problem.periodic(0) ? 1.0 : 0.5) != 0 || 4 * waves > problem.cells[0]) {
            throw InputError(
                "'waves' must fit the box: a whole number, or a half between slip boundaries, with at least "
                "four cells for each");
        }
        if (setup.gravity_varies()) {
            throw InputError("the theory needs a constant gravity");
        }
        wavenumber_ = 2 * std::numbers::pi * waves / (problem.cells[0] * problem.spacing);
        setup.keep("first_amplitude", first_amplitude_);
        setup.keep("last_time", last_time_);
        setup.keep("last_error", last_error_);
        setup.keep("integral", integral_);
    }

    void start(Step& step) override {
        first_amplitude_ = find_wave(step).amplitude;
        if (!(std::abs(first_amplitude_) > 1e-9 * step.grid().spacing())) {
            throw InputError("the layer does not start with a wave cos(k x) of this length");
        }
    }

    void measure(Sample& sample) override {
        const auto [amplitude, droplet_below] = find_wave(sample);
        const Prosperetti theory(droplet_below ? fluids_.droplet : fluids_.ambient,
                                 droplet_below ? fluids_.ambient : fluids_.droplet, fluids_.surface_tension,
                                 -sample.problem().gravity[1], wavenumber_);
        const double time = sample.time();
        const double exact = first_amplitude_ * theory.amplitude(time);
        const double error = (amplitude - exact) / first_amplitude_;
        // By the trapezoidal rule, to which a sample that is taken twice adds nothing.
        integral_ += (time - last_time_) * (error * error + last_error_ * last_error_) / 2;
        last_time_ = time;
        last_error_ = error;

        sample.report("amplitude", amplitude);
        sample.report("amplitude_exact", exact);
        sample.report("amplitude_error", error);
        sample.report_metric("rms_amplitude_error", time > 0 ? std::sqrt(integral_ / time) : 0);
    }

private:
    struct Wave {
        double amplitude;
        bool droplet_below;
    };

    /// The Fourier coefficient of the heights at which phi changes sign in the columns of cells.
    [[nodiscard]] Wave find_wave(const Step& step) const {
        const Grid& grid = step.grid();
        const Cell& cells = grid.whole().high;
        // The crossings, and their heights times the cosine. Each counts as -1 if the droplet fluid is above it.
        std::array<double, 2> sums{};
        for (const Patch& patch : step.read(fields::level_set).patches()) {
            const double* phi = patch.phi.data();
            for_each_in(patch.band, [&](BandCell i) {
                const Cell cell = i.cell();
                const double here = phi[i.index];
                const double above = phi[i.index + patch.strides()[1]];
                if (cell[1] + 1 < cells[1] && (here < 0) != (above < 0)) {
                    const double sign = here < 0 ? 1 : -1;
                    const double x = (cell[0] + 0.5) * grid.spacing();
                    const double y = (cell[1] + here / (here - above)) * grid.spacing();
                    sums[0] += sign;
                    sums[1] += sign * y * std::cos(wavenumber_ * x);
                }
            });
        }
        grid.ranks().sum(sums);
        return {sums[0] != 0 ? 2 * sums[1] / sums[0] : 0, sums[0] > 0};
    }

    Fluids fluids_;
    double wavenumber_ = 0;
    double first_amplitude_ = 0;
    double last_time_ = 0;
    double last_error_ = 0;
    /// Of the squared error over time.
    double integral_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("wave-amplitude", meniscus::WaveAmplitude)
