/// All of an advection plugin but its spatial scheme.
#pragma once

#include <meniscus/loops.hpp>
#include <meniscus/numerics/runge_kutta.hpp>
#include <meniscus/numerics/slots.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// The sum over the axes of the greatest speed, in cells per unit time. Times the step, it is the Courant number.
[[nodiscard]] inline double cells_per_time(const Step& step) {
    const Vector peak = step.peak_velocity();
    return (peak[0] + peak[1] + peak[2]) / step.grid().spacing();
}

/// Limits the Courant number to a scheme's own bound, and to 1, since a band has only one cell to spare.
inline void limit_advection(const Step& step, TimeStep& time_step, double stable_courant) {
    if (step.problem().level_sets > 0) {
        time_step.limit("advective", std::min(stable_courant, 1.0) / cells_per_time(step));
    }
}

/// Solves d(phi)/dt + u . grad(phi) = 0 in the bands by the method of lines, with the velocity frozen over the step
/// and averaged to cell centres. `Advection<Scheme>` is a whole plugin, given
///
///     struct Scheme {
///         static constexpr std::string_view summary = "...";
///         static constexpr double stable_courant = 1.4;   // with three stages, summed over the axes
///
///         // h c d(phi)/dx at phi[0], where c = u dt / h. It may read from phi[-3 * stride] to phi[3 * stride].
///         static double change(const double* phi, Index stride, double c, double h);
///     };
///
/// `change` is inlined into a vectorized loop, so it should have no branch but `?:`.
template <class Scheme>
class Advection final : public Stage {
public:
    static void describe(Description& d) {
        d.role("advection").summary(Scheme::summary);
        d.parameter<double>("two_stages_below", 0.17,
                            "The Courant number, summed over the axes, below which a step takes two Runge-Kutta "
                            "stages. Other steps take three.")
            .at_least(0)
            .at_most(0.5);
        d.reads_previous(fields::velocity, Reach{1});
        d.updates(fields::level_set, precedence::advection, Reach{3});
    }

    explicit Advection(const Setup& setup) : two_stages_below_(setup.parameter<double>("two_stages_below")) {}

    void limit(const Step& step, TimeStep& time_step) override {
        limit_advection(step, time_step, Scheme::stable_courant);
    }

    void advance(Step& step) override {
        const bool slow = cells_per_time(step) * step.transport_dt() < two_stages_below_;
        const std::span<const double> weights = slow ? std::span<const double>(runge_kutta_2) : runge_kutta_3;
        LevelSets& level_sets = step.write(fields::level_set);
        for (const Batch& batch : level_sets.batches()) {
            with_dimension(step.grid().dimension(), [&](auto d) { this->carry<d>(step, level_sets, batch, weights); });
        }
    }

    void align(Step& step) override { advance(step); }

private:
    template <int Dimension>
    void carry(const Step& step, LevelSets& level_sets, const Batch& batch, std::span<const double> weights) {
        for (int axis = 0; axis < Dimension; ++axis) {
            courant_[axis].fit(batch);
        }
        start_.fit(batch);
        next_.fit(batch);
        for (std::size_t stage = 0; stage < weights.size(); ++stage) {
            if (stage > 0) {
                level_sets.exchange(batch);
            }
            for (std::size_t p = 0; p < batch.patches.size(); ++p) {
                if (stage == 0) {
                    sweep<Dimension, true>(step, batch.patches[p], p, weights[stage]);
                } else {
                    sweep<Dimension, false>(step, batch.patches[p], p, weights[stage]);
                }
                update_band(batch.patches[p], level_sets.band(),
                            [next = next_[p]](BandCell i) { return next[i.slot]; });
            }
        }
    }

    /// One stage for the patch at position `p`. The first keeps what the later ones need of the velocity and of phi.
    template <int Dimension, bool First>
    void sweep(const Step& step, const Patch& patch, std::size_t p, double weight) {
        const VectorField& velocity = step.read(fields::velocity);
        std::array<const double*, 3> u{};
        std::array<double*, 3> c{};
        for (int axis = 0; axis < Dimension; ++axis) {
            u[axis] = velocity[axis].data();
            c[axis] = courant_[axis][p];
        }
        const double* const phi = patch.phi.data();
        double* const start = start_[p];
        const Strides strides = patch.strides();
        const Strides grid_strides = step.grid().strides();
        const double h = step.grid().spacing();
        const double scale = 0.5 * step.transport_dt() / h;
        gather_band(patch, next_[p], [=](BandCell i) {
            double change = 0;
            for_each_axis<Dimension>([&](auto a) {
                if constexpr (First) {
                    c[a][i.slot] = scale * (u[a][i.grid_index] + u[a][i.grid_index - grid_strides[a]]);
                }
                change += Scheme::change(phi + i.index, a == 0 ? 1 : strides[a], c[a][i.slot], h);
            });
            if constexpr (First) {
                start[i.slot] = phi[i.index];
            }
            return start[i.slot] + weight * (phi[i.index] - start[i.slot] - change);
        });
    }

    double two_stages_below_;
    std::array<Slots, 3> courant_;
    Slots start_;
    Slots next_;
};

} // namespace meniscus::numerics
