/// All of a reinitialization plugin but its method: the choice of when, and of which droplets.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// How far one level set is from a distance function, within 2 cells of its interface.
struct Drift {
    /// A weighted mean of (|grad phi| - 1)^4, to the power 1/4, or the worst error in a film if that is more.
    /// Zero for a droplet that is gone.
    double error = 0;
    /// The centre of the weights, in unwrapped cells.
    Vector center{};
};

/// The drift of each level set, on all ranks. Needs a reach of 1.
[[nodiscard]] std::vector<Drift> drifts(const Grid& grid, const LevelSets& level_sets);

/// Every reinitialization moves the interface a little, so by default a droplet gets one only when it needs it: when
/// the flow has strained its level set, or has carried it so far that the kink at the band's edge has spread.
class Reinitialization : public Stage {
public:
    /// Declares the role, the port and the shared parameters. A plugin's own `describe` calls it.
    static void describe(Description& d);

    explicit Reinitialization(const Setup& setup);

    void start(Step& step) final;
    void advance(Step& step) final;
    /// Reports the metric `reinitializations`: their number so far, for the average droplet.
    void measure(Sample& sample) final;

private:
    /// Makes distance functions of the chosen level sets, whose halos are fresh, and refits the bands.
    virtual void reinitialize(const Grid& grid, LevelSets& level_sets, const std::vector<bool>& chosen) = 0;

    [[nodiscard]] std::vector<bool> in_need(const Step& step, const LevelSets& level_sets) const;
    void remember(std::size_t droplet, const Drift& drift, double travel);

    bool always_;
    double tolerance_;
    double distance_;

    double count_ = 0;
    /// In cells: `LevelSets::travel` at the last test.
    double tested_at_ = 0;
    // For each droplet, what its last reinitialization left.
    std::vector<double> errors_;
    std::vector<double> centers_;
    std::vector<double> travels_;
};

} // namespace meniscus::numerics
