/// The twin of gauge.py, in docs/python.md.
#include <meniscus/numerics/geometry.hpp>
#include <meniscus/numerics/moments.hpp>
#include <meniscus/plugin.hpp>

using namespace meniscus;

class Gauge final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.reads(fields::pressure);
        d.reads(fields::level_set, Reach{1});
    }

    explicit Gauge(const Setup& setup) { setup.keep("peak", peak_); }

    void measure(Sample& sample) override {
        const LevelSets& droplets = sample.read(fields::level_set);
        const ScalarField& p = sample.read(fields::pressure);
        ByDroplet<double> means;
        numerics::for_each_inside(sample.grid(), droplets, [&](const Patch& patch, const Cell& cell, double part) {
            means[patch.droplet] += p.at(cell) * part * sample.grid().cell_volume();
        });
        droplets.reduce(means);
        for (const auto& [droplet, volume] : numerics::volumes(sample.grid(), droplets)) {
            means[droplet] /= volume;
        }
        const std::vector<double> all = droplets.gather_rows(means);
        peak_ = std::max(peak_, std::ranges::max(all));
        sample.report_droplets("pressure", all);
        sample.report("peak_pressure", peak_);
    }

private:
    double peak_ = 0;
};

MENISCUS_PLUGIN("gauge", Gauge)
