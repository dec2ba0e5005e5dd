/// The interface correction of Ge et al., J. Comput. Phys. 353 (2018): each interface moves along its normal, by an
/// amount in proportion to a speed function, until the droplet has its initial volume again.
///
/// Here phi <- phi - shift * speed across the whole band, which leaves a distance function one, and the shift is the
/// root of the geometric volume's error. Each connected piece of a level set has its own.
#include "open_boundaries.hpp"
#include "pace.hpp"
#include "piece_correction.hpp"
#include "shift_search.hpp"

#include <meniscus/numerics/geometry.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus::icls {
namespace {

void shift(Patch& patch, double band, const double* speeds, double step) {
    update_band(patch, band, [=, phi = patch.phi.data()](BandCell i) { return phi[i.index] - step * speeds[i.slot]; });
}

class Icls final : public Stage {
public:
    static void describe(Description& d) {
        d.role("correction").passive();
        d.summary("Restores each droplet's volume by moving its interface along the normal.");
        d.choice("speed", {"uniform", "curvature"},
                 "Whether the interface moves evenly, or most where it curves most.");
        d.reads_previous(fields::velocity, Reach{1}).optional();
        d.updates(fields::level_set, precedence::correction, Reach{2});
        d.follows_droplets().knows_devices();
    }

    explicit Icls(const Setup& setup)
        : speed_(setup.parameter<std::string>("speed") == "uniform" ? Speed::uniform : Speed::curvature), open_(setup) {
        setup.keep("targets", targets_, Inheritance::volume);
        pieces_.keep(setup);
        pace_.keep(setup);
        open_.keep(setup);
    }

    void start(Step& step) override {
        LevelSets& level_sets = step.write(fields::level_set);
        targets_ = numerics::volumes(step.grid(), level_sets);
        open_.follow(step, step.time() - 0.5 * step.dt(), targets_);
        pieces_.remember(level_sets.travel(), PieceCorrection(step.grid(), level_sets).targets(pieces_, targets_));
    }

    [[nodiscard]] bool is_due(const Step& step) const override { return step.droplets_change() && pace_.is_due(step); }

    void on_event(const Event& /*event*/) override { pace_.make_due(); }

    void advance(Step& step) override {
        pace_.begin();
        open_.follow(step, step.time() + 0.5 * step.dt(), targets_);
        pieces_.remember(step.write(fields::level_set).travel(), correct(step, targets_));
        if (step.droplets_change()) {
            pace_.finish(step);
        }
    }

    void align(Step& step) override {
        ByDroplet<double> targets = targets_;
        OpenBoundaries(open_).follow(step, step.time(), targets);
        correct(step, targets);
    }

private:
    /// Returns the targets of the pieces of those level sets that have several.
    ByDroplet<std::vector<SizedPiece>> correct(const Step& step, const ByDroplet<double>& targets) {
        const Grid& grid = step.grid();
        LevelSets& level_sets = step.write(fields::level_set);
        // What the curvature-weighted speed cannot restore within its bound, the uniform one does.
        const auto at_each_speed = [&](auto restore_at) {
            if (!restore_at(speed_) && speed_ != Speed::uniform) {
                restore_at(Speed::uniform);
            }
        };
        PieceCorrection divided(grid, level_sets);
        ByDroplet<std::vector<SizedPiece>> shares = divided.targets(pieces_, targets);
        at_each_speed([&](Speed speed) { return divided.restore(shares, speed); });
        for (const Batch& batch : level_sets.batches()) {
            at_each_speed([&](Speed speed) { return restore(grid, level_sets, batch, targets, divided, speed); });
        }
        return shares;
    }

    /// Searches for the shifts of a batch's droplets side by side. Returns whether all have met their targets.
    bool restore(const Grid& grid, LevelSets& level_sets, const Batch& batch, const ByDroplet<double>& targets,
                 const PieceCorrection& divided, Speed speed) {
        ByDroplet<ShiftSearch> searches;
        for (const Patch& patch : batch.patches) {
            searches.try_emplace(patch.droplet, divided.covers(patch.droplet) ? 0 : most_shift * grid.spacing());
        }
        bool is_first = speed == speed_;
        for (bool prepared = false;;) {
            observe(grid, level_sets, batch, targets, searches);
            if (std::exchange(is_first, false)) {
                for (const auto& [droplet, search] : searches) {
                    if (level_sets.leads(droplet)) {
                        pace_.add(search.error(), targets.at(droplet));
                    }
                }
            }
            for (std::size_t p = 0; p < batch.patches.size(); ++p) {
                if (const double step = searches.at(batch.patches[p].droplet).step(); step != 0) {
                    if (!std::exchange(prepared, true)) {
                        set_speeds(grid, batch, level_sets.band(), speed, speeds_);
                    }
                    shift(batch.patches[p], level_sets.band(), speeds_[p], step);
                }
            }

            // All ranks must do the same exchanges on the shared batch, so they go on until all are done.
            std::array<double, 2> state{};
            auto& [unfinished, short_of_target] = state;
            for (const auto& [droplet, search] : searches) {
                unfinished += search.done() ? 0 : 1;
                short_of_target += search.fell_short() ? 1 : 0;
            }
            if (batch.shared) {
                grid.ranks().sum(state);
            }
            if (unfinished + short_of_target == 0) {
                return true;
            }
            level_sets.exchange(batch);
            if (unfinished == 0) {
                return false;
            }
        }
    }

    /// Shows each search its droplet's volume.
    static void observe(const Grid& grid, const LevelSets& level_sets, const Batch& batch,
                        const ByDroplet<double>& targets, ByDroplet<ShiftSearch>& searches) {
        ByDroplet<numerics::Cut> cuts;
        for (const Patch& patch : batch.patches) {
            if (!searches.at(patch.droplet).done()) {
                const numerics::Cut cut = numerics::cut_patch(grid, patch);
                cuts[patch.droplet].fraction += cut.fraction * grid.cell_volume();
                cuts[patch.droplet].response += cut.response * grid.cell_volume();
            }
        }
        if (batch.shared) {
            level_sets.reduce(cuts);
        }
        for (auto& [droplet, search] : searches) {
            search.observe(cuts[droplet].fraction, cuts[droplet].response, targets.at(droplet));
        }
    }

    Speed speed_;
    ByDroplet<double> targets_;
    Pace pace_;
    PieceTargets pieces_;
    OpenBoundaries open_;
    loops::Slots speeds_;
};

} // namespace
} // namespace meniscus::icls

MENISCUS_PLUGIN("icls", meniscus::icls::Icls)
