/// All of a reinitialization plugin but its method: the choice of when, and of which droplets.
#pragma once

#include <meniscus/stage.hpp>

#include <set>

namespace meniscus::numerics {

/// Every reinitialization moves the interface a little, so by default a droplet gets one only when it is triggered:
/// when the flow has strained its level set much, or a little for long, or has advected it so far that the kink at the
/// band's edge has spread.
class Reinitialization : public Stage {
public:
    /// Declares the role, the port and the shared parameters. A plugin's own `describe` calls it.
    static void describe(Description& d);

    explicit Reinitialization(const Setup& setup);

    void start(Step& step) final;
    void advance(Step& step) final;
    /// A droplet that has entered, split or merged is triggered.
    void on_event(const Event& event) override;
    /// Reports the metric `reinitializations`: their number so far, for the average droplet.
    void measure(Sample& sample) final;

private:
    /// Makes distance functions of the chosen level sets, whose halos are fresh, and refits the bands. It is called on
    /// all ranks, also on those that hold none of them.
    virtual void reinitialize(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) = 0;

    /// When the triggers are tested. A test costs a pass over the bands, so most steps have none.
    struct Schedule {
        enum class Test { none, strong, slight };

        explicit Schedule(const Setup& setup);
        [[nodiscard]] Test due(const Step& step, const LevelSets& level_sets) const;
        /// Starts the wait for the next test of slight strain, after the step of this number.
        void restart(const Step& step, const LevelSets& level_sets, double number);

        /// The least stable steps between two tests of slight strain.
        int patience;
        bool is_creeping;
        /// How many cells the fastest fluid had travelled at the last test.
        double travel = 0;
        /// When slight strain was last tested for.
        double slight_step = 0;
        double slight_age = 0;
        double slight_time = 0;
    };

    [[nodiscard]] std::set<int> triggered(const Step& step, const LevelSets& level_sets, Schedule::Test test);
    /// Notes the state of the droplets that were reinitialized in the step of this number.
    void remember(const Step& step, const LevelSets& level_sets, double number);

    bool always_;
    double tolerance_;
    double distance_;
    Schedule schedule_;
    /// The reinitializations of all droplets, also of those that are gone.
    double total_ = 0;
    /// The droplets of the events since the stage last ran.
    std::vector<double> changed_;
    // When each droplet was last reinitialized (step 0 for never), and what that left.
    ByDroplet<double> steps_;
    ByDroplet<double> travels_;
    ByDroplet<double> errors_;
    std::array<ByDroplet<double>, 3> centers_;
};

/// The cells within `reach` of a patch in which to look for the interface. They end two cells beyond a boundary that is
/// not periodic, since phi is only a guess in the ghost cells there. They end on an outflow, where an interface in the
/// ghost cells would creep back into a droplet that is leaving.
[[nodiscard]] Box surroundings(const Grid& grid, const Patch& patch, int reach);

/// Whether a cell of those is to be searched too: not if it is two cells deep in a solid, or beyond an opening that
/// droplets leave by.
[[nodiscard]] bool is_trusted(const Grid& grid, const Cell& cell);

} // namespace meniscus::numerics
