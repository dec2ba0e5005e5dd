/// The interface correction of Ge et al., J. Comput. Phys. 353 (2018): each interface moves along its normal, by an
/// amount in proportion to a speed function, until the droplet has its initial volume again.
///
/// Here phi <- phi - shift * speed across the whole band, which leaves a distance function one, and the shift is the
/// root of the geometric volume's error.
#include "open_boundaries.hpp"
#include "shift_search.hpp"

#include <meniscus/numerics/geometry.hpp>
#include <meniscus/numerics/slots.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

enum class Speed { uniform, curvature };

/// 1 in most of the band, and smoothly down to 0 over the last `width` before the clamp.
double taper(double phi, double band, double inverse_width) {
    const double room = (band - std::abs(phi)) * inverse_width;
    return room < 1 ? room * room * (3 - 2 * room) : 1.0;
}

/// |kappa| h, at most 1. Growth in proportion to the curvature sharpens wrinkles; differences over two cells are blind
/// to the shortest ones.
template <int Dimension>
double bounded_curvature(const double* phi, const Strides& s, double h) {
    Vector gradient{};
    // The floor avoids 0 / 0 where phi is flat.
    double square = 1e-24 * h * h;
    for_each_axis<Dimension>([&](auto a) {
        gradient[a] = 0.5 * (phi[s[a]] - phi[-s[a]]);
        square += gradient[a] * gradient[a];
    });
    double sum = 0;
    for_each_axis<Dimension>([&](auto a) {
        for_each_axis<Dimension>([&](auto b) {
            const double second = phi[s[a] + s[b]] - phi[s[a] - s[b]] - phi[s[b] - s[a]] + phi[-s[a] - s[b]];
            sum += 0.25 * second * ((a == b ? square : 0.0) - gradient[a] * gradient[b]);
        });
    });
    const double kappa = std::abs(sum) / (square * std::sqrt(square));
    return kappa < 1 ? kappa : 1.0;
}

void shift(Patch& patch, double band, const double* speeds, double step) {
    update_band(patch, band, [=, phi = patch.phi.data()](BandCell i) { return phi[i.index] - step * speeds[i.slot]; });
}

class Icls final : public Stage {
public:
    static void describe(Description& d) {
        d.role("correction").summary("Restores each droplet's volume by moving its interface along the normal.");
        d.choice("speed", {"uniform", "curvature"},
                 "Whether the interface moves evenly, or most where it curves most.");
        d.reads_previous(fields::velocity, Reach{1}).optional();
        d.updates(fields::level_set, precedence::correction, Reach{2});
    }

    explicit Icls(const Setup& setup)
        : speed_(setup.parameter<std::string>("speed") == "uniform" ? Speed::uniform : Speed::curvature), open_(setup) {
        setup.keep("targets", targets_);
        open_.keep(setup);
    }

    void start(Step& step) override {
        targets_ = numerics::volumes(step.grid(), step.write(fields::level_set));
        open_.follow(step, step.time() - 0.5 * step.dt(), targets_);
    }

    void advance(Step& step) override {
        open_.follow(step, step.time() + 0.5 * step.dt(), targets_);
        correct(step, targets_);
    }

    void align(Step& step) override {
        ByDroplet<double> targets = targets_;
        icls::OpenBoundaries(open_).follow(step, step.time(), targets);
        correct(step, targets);
    }

private:
    void correct(const Step& step, const ByDroplet<double>& targets) {
        const Grid& grid = step.grid();
        LevelSets& level_sets = step.write(fields::level_set);
        for (const Batch& batch : level_sets.batches()) {
            // What the curvature-weighted speed cannot restore within its bound, the uniform one does.
            if (!restore(grid, level_sets, batch, targets, speed_) && speed_ != Speed::uniform) {
                restore(grid, level_sets, batch, targets, Speed::uniform);
            }
        }
    }

    /// Searches for the shifts of a batch's droplets side by side. Returns whether all have met their targets.
    bool restore(const Grid& grid, LevelSets& level_sets, const Batch& batch, const ByDroplet<double>& targets,
                 Speed speed) {
        ByDroplet<ShiftSearch> searches;
        for (const Patch& patch : batch.patches) {
            // One correction moves an interface by at most half a cell.
            searches.try_emplace(patch.droplet, 0.5 * grid.spacing());
        }
        for (bool prepared = false;;) {
            observe(grid, level_sets, batch, targets, searches);
            for (std::size_t p = 0; p < batch.patches.size(); ++p) {
                if (const double step = searches.at(batch.patches[p].droplet).step(); step != 0) {
                    if (!std::exchange(prepared, true)) {
                        set_speeds(grid, batch, level_sets.band(), speed);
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
                const numerics::Cut cut = numerics::cut_patch(patch);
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

    void set_speeds(const Grid& grid, const Batch& batch, double band, Speed speed) {
        const double h = grid.spacing();
        const double inverse_width = 1 / h;
        // The curvature of the box itself is added, so that a flat interface moves evenly.
        const double least = 1.0 / *std::ranges::max_element(grid.whole().high);
        speeds_.fit(batch);
        for (std::size_t p = 0; p < batch.patches.size(); ++p) {
            const Patch& patch = batch.patches[p];
            const double* const phi = patch.phi.data();
            if (speed == Speed::uniform) {
                gather_band(patch, speeds_[p], [=](BandCell i) { return taper(phi[i.index], band, inverse_width); });
                continue;
            }
            with_dimension(grid.dimension(), [&](auto d) {
                gather_band(patch, speeds_[p], [=, strides = patch.strides()](BandCell i) {
                    return taper(phi[i.index], band, inverse_width) *
                           (least + bounded_curvature<decltype(d)::value>(phi + i.index, strides, h));
                });
            });
        }
    }

    Speed speed_;
    ByDroplet<double> targets_;
    icls::OpenBoundaries open_;
    numerics::Slots speeds_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("icls", meniscus::Icls)
