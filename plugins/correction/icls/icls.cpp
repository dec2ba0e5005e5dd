/// The interface correction of Ge et al., J. Comput. Phys. 353 (2018): each interface moves along its normal, by an
/// amount in proportion to a speed function, until the droplet has its initial volume again.
///
/// Here phi <- phi - shift * speed across the whole band, which leaves a distance function one, and the shift is the
/// root of the geometric volume's error.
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

/// Whether a patch's droplet is within about a cell of an inflow or an outflow.
bool at_open_boundary(const Grid& grid, const Patch& patch) {
    // A reach of one cell takes in every cell that the interface cuts, whose centre is at most sqrt(3) / 2 cells away.
    // The extra 3% keeps round-off from deciding about an interface that lies exactly one cell from a centre.
    const double reach = 1.03 * grid.spacing();
    bool found = false;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        for (const int end : {0, 1}) {
            if (grid.side(axis, end) == SideType::outflow || grid.side(axis, end) == SideType::inflow) {
                const Box layer = grid.whole().layer(axis, end * (grid.whole().high[axis] - 1));
                for_each_in(intersection(layer, patch.box()),
                            [&](const Cell& cell) { found = found || patch.phi.at(cell) < reach; });
            }
        }
    }
    return found;
}

class Icls final : public Stage {
public:
    static void describe(Description& d) {
        d.role("correction").summary("Restores each droplet's volume by moving its interface along the normal.");
        d.choice("speed", {"uniform", "curvature"},
                 "Whether the interface moves evenly, or most where it curves most.");
        d.updates(fields::level_set, precedence::correction, Reach{2});
    }

    explicit Icls(const Setup& setup)
        : speed_(setup.parameter<std::string>("speed") == "uniform" ? Speed::uniform : Speed::curvature) {
        for (const auto& ends : setup.problem().sides) {
            for (const Side& boundary : ends) {
                has_open_boundaries_ =
                    has_open_boundaries_ || boundary.type == SideType::outflow || boundary.type == SideType::inflow;
            }
        }
        setup.keep("targets", targets_);
        setup.keep("was_open", was_open_);
    }

    void start(Step& step) override {
        const LevelSets& level_sets = step.write(fields::level_set);
        targets_ = numerics::volumes(step.grid(), level_sets);
        was_open_ = open_droplets(step.grid(), level_sets);
    }

    void advance(Step& step) override { correct(step, targets_, was_open_); }

    void align(Step& step) override {
        ByDroplet<double> targets = targets_;
        ByDroplet<double> was_open = was_open_;
        correct(step, targets, was_open);
    }

private:
    /// 1 for each held droplet at an open boundary, and 0 for the others.
    [[nodiscard]] static ByDroplet<double> open_droplets(const Grid& grid, const LevelSets& level_sets) {
        ByDroplet<double> open;
        for (const Patch& patch : level_sets.patches()) {
            if (at_open_boundary(grid, patch)) {
                open[patch.droplet] = 1;
            }
        }
        level_sets.reduce(open, Reduction::max);
        return open;
    }

    void correct(const Step& step, ByDroplet<double>& targets, ByDroplet<double>& was_open) {
        const Grid& grid = step.grid();
        LevelSets& level_sets = step.write(fields::level_set);

        // Fluid may have crossed an open boundary since the last correction, so the volume there is the new target.
        if (has_open_boundaries_) {
            const ByDroplet<double> open = open_droplets(grid, level_sets);
            for (const auto& [droplet, volume] : numerics::volumes(grid, level_sets)) {
                if (open.at(droplet) + was_open[droplet] > 0) {
                    targets[droplet] = volume;
                }
            }
            was_open = open;
        }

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
    bool has_open_boundaries_ = false;
    ByDroplet<double> targets_;
    ByDroplet<double> was_open_;
    numerics::Slots speeds_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("icls", meniscus::Icls)
