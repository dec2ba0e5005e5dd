/// All of an advection plugin but its spatial scheme.
#pragma once

#include <meniscus/numerics/courant.hpp>
#include <meniscus/numerics/runge_kutta.hpp>
#include <meniscus/numerics/slots.hpp>

namespace meniscus::numerics {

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
        // One stage errs by CFL^2 / 6 of the shortest waves' change, which is 0.2% here. The number is not round, so
        // that a round time.dt does not land on it and leave the choice to round-off.
        d.parameter<double>("one_stage_below", 0.113,
                            "The CFL number, summed over the axes, below which a step takes one stage, of second "
                            "order in time. Other steps take three Runge-Kutta stages.")
            .at_least(0)
            .at_most(0.3);
        d.reads_previous(fields::velocity, Reach{1});
        d.updates(fields::level_set, precedence::advection, Reach{3});
        d.follows_droplets().knows_devices();
    }

    explicit Advection(const Setup& setup)
        : one_stage_below_(setup.parameter<double>("one_stage_below")), h_(setup.grid().spacing()) {}

    void limit(const Step& step, TimeStep& time_step) override {
        limit_advection(step, time_step, Scheme::stable_courant);
    }

    void advance(Step& step) override {
        advect(step, step.number() % acceleration_period == 1 ? acceleration_period : 0);
    }

    void align(Step& step) override { advect(step, 1); }

private:
    /// The convective acceleration, (c . grad) c, takes a third of a sweep's time but is only a smooth term of order
    /// dt^2. One step in a few adds it for them all, which is still of second order.
    static constexpr int acceleration_period = 4;

    /// `steps` is the number of steps for which a single stage adds the convective acceleration.
    void advect(const Step& step, int steps) {
        const bool slow = cells_per_time(step) * step.transport_dt() < one_stage_below_;
        LevelSets& level_sets = step.write(fields::level_set);
        for (const Batch& batch : level_sets.batches()) {
            with_dimension(step.grid().dimension(), [&](auto d) {
                const Courant<d> courant(step);
                if (!slow) {
                    three_stages(courant, level_sets, batch);
                } else if (steps > 0) {
                    one_stage<true>(courant, level_sets, batch, steps);
                } else {
                    one_stage<false>(courant, level_sets, batch, 0);
                }
            });
        }
    }

    /// Lax and Wendroff's step: phi - c . grad(phi) + (c . grad)(c . grad(phi)) / 2. The last term is smaller than the
    /// one before by the CFL number, so central differences serve for it.
    template <bool Accelerates, int Dimension>
    void one_stage(const Courant<Dimension>& courant, LevelSets& level_sets, const Batch& batch, double steps) {
        next_.fit(batch);
        for (std::size_t p = 0; p < batch.patches.size(); ++p) {
            const Patch& patch = batch.patches[p];
            const Strides s = patch.strides();
            courant.gather(patch, next_[p], [=, h = h_](const double* first, const auto& own, Index lane, Index) {
                const double* const phi = first + lane;
                const Vector c = own.at(lane);
                double change = 0;
                double second = 0;
                for_each_axis<Dimension>([&](auto a) {
                    const Index r = a == 0 ? 1 : s[a];
                    change += Scheme::change(phi, r, c[a], h);
                    double hessian_c = c[a] * (phi[r] + phi[-r] - 2 * phi[0]);
                    for_each_axis<Dimension>([&](auto b) {
                        if constexpr (b > a) {
                            hessian_c += 0.5 * c[b] * (phi[s[b] + r] - phi[s[b] - r] - phi[r - s[b]] + phi[-r - s[b]]);
                        }
                    });
                    second += c[a] * hessian_c;
                    if constexpr (Accelerates) {
                        second += 0.5 * steps * (phi[r] - phi[-r]) * own.turn(a, lane, c);
                    }
                });
                return phi[0] - change + 0.5 * second;
            });
            commit(level_sets, batch, p);
        }
    }

    template <int Dimension>
    void three_stages(const Courant<Dimension>& courant, LevelSets& level_sets, const Batch& batch) {
        for (int axis = 0; axis < Dimension; ++axis) {
            courants_[axis].fit(batch);
        }
        start_.fit(batch);
        next_.fit(batch);
        for (std::size_t stage = 0; stage < runge_kutta_3.size(); ++stage) {
            if (stage > 0) {
                level_sets.exchange(batch);
            }
            for (std::size_t p = 0; p < batch.patches.size(); ++p) {
                const Patch& patch = batch.patches[p];
                const double* const phi = patch.phi.data();
                const std::array<double*, 3> c{courants_[0][p], courants_[1][p], courants_[Dimension - 1][p]};
                if (stage == 0) {
                    courant.gather(patch, start_[p], [c](const double* first, const auto& own, Index lane, Index slot) {
                        const Vector here = own.at(lane);
                        for_each_axis<Dimension>([&](auto a) { c[a][slot] = here[a]; });
                        return first[lane];
                    });
                }
                gather_band(patch, next_[p],
                            [=, s = patch.strides(), start = start_[p], w = runge_kutta_3[stage], h = h_](BandCell i) {
                                double change = 0;
                                for_each_axis<Dimension>([&](auto a) {
                                    change += Scheme::change(phi + i.index, a == 0 ? 1 : s[a], c[a][i.slot], h);
                                });
                                return start[i.slot] + w * (phi[i.index] - start[i.slot] - change);
                            });
                commit(level_sets, batch, p);
            }
        }
    }

    void commit(const LevelSets& level_sets, const Batch& batch, std::size_t p) const {
        update_band(batch.patches[p], level_sets.band(), [next = next_[p]](BandCell i) { return next[i.slot]; });
    }

    double one_stage_below_;
    double h_;
    std::array<Slots, 3> courants_;
    Slots start_;
    Slots next_;
};

} // namespace meniscus::numerics
