/// Semi-Lagrangian advection (Strain, J. Comput. Phys. 151, 1999): phi(x, t + dt) = phi(departure point, t).
#include <meniscus/numerics/courant.hpp>
#include <meniscus/numerics/interpolation.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

class SemiLagrangian final : public Stage {
public:
    static void describe(Description& d) {
        d.role("advection").passive();
        d.summary("Advects the level sets by interpolating at each cell's departure point.");
        d.reads_previous(fields::velocity, Reach{1});
        d.updates(fields::level_set, precedence::advection, Reach{3});
        d.follows_droplets().knows_devices();
    }

    explicit SemiLagrangian(const Setup& /*setup*/) {}

    void limit(const Step& step, TimeStep& time_step) override { numerics::limit_advection(step, time_step, 1); }

    void advance(Step& step) override {
        LevelSets& level_sets = step.write(fields::level_set);
        for (Patch& patch : level_sets.patches()) {
            next_.resize(patch.slots());
            with_dimension(step.grid().dimension(), [&](auto d) {
                this->trace_back<d>(step, patch);
                this->interpolate<d>(patch);
            });
            update_band(patch, level_sets.band(), [next = next_.data()](BandCell i) { return next[i.slot]; });
        }
    }

    void align(Step& step) override { advance(step); }

private:
    /// The displacement to the departure point, in cells, to second order: -c + (c . grad) c / 2, with c = u dt / h.
    template <int Dimension>
    void trace_back(const Step& step, const Patch& patch) {
        const numerics::Courant<Dimension> courant(step);
        for_each_axis<Dimension>([&](auto a) {
            displacement_[a].resize(patch.slots());
            gather_band(patch, displacement_[a].data(), [=](BandCell i) {
                const Vector c = courant.at(i.grid_index);
                const double displacement = 0.5 * courant.turn(a, i.grid_index, c) - c[a];
                // The ghost cells end here. Only a fixed step above the limit goes further.
                constexpr double most = 1 - 1e-12;
                const double capped = displacement < most ? displacement : most;
                return capped > -most ? capped : -most;
            });
        });
    }

    template <int Dimension>
    void interpolate(const Patch& patch) {
        vectorized([this, &patch] {
            const Strides strides = patch.strides();
            std::size_t first = 0;
            for (const Span& span : patch.band) {
                for (int lane = 0; lane < span.count; ++lane) {
                    Vector displacement{};
                    for_each_axis<Dimension>([&](auto a) { displacement[a] = displacement_[a][first + lane]; });
                    next_[first + lane] =
                        numerics::interpolate<Dimension>(&patch.phi[span.index + lane], strides, displacement).value;
                }
                first += lanes;
            }
        });
    }

    std::array<std::vector<double>, 3> displacement_;
    std::vector<double> next_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("semi-lagrangian", meniscus::SemiLagrangian)
