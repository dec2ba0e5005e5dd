#include <meniscus/numerics/films.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The least distance between the surfaces of two droplets.
class MinGap final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("The least distance between the surfaces of two droplets.");
        d.reads(fields::level_set, Reach{2}).optional();
        d.follows_droplets().knows_devices();
    }

    explicit MinGap(const Setup& setup) { setup.keep("least_gap", least_gap_); }

    void measure(Sample& sample) override {
        if (sample.problem().level_sets < 2 && !sample.droplets_change()) {
            return;
        }
        const LevelSets& level_sets = sample.read(fields::level_set);
        double gap = level_sets.band();
        for (const numerics::Gap& between : numerics::gather_gaps(sample.grid(), level_sets)) {
            gap = std::min(gap, between.width);
        }
        least_gap_ = std::min(least_gap_, gap);
        sample.report("min_gap", gap);
        sample.report_metric("least_gap", least_gap_);
    }

private:
    /// Over all samples so far.
    double least_gap_ = std::numeric_limits<double>::max();
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("min-gap", meniscus::MinGap)
