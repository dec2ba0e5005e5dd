#include "../settling.hpp"

#include <meniscus/discrete/operators.hpp>
#include <meniscus/discrete/stress.hpp>
#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// The shear stress on two facing walls, and the viscosity of the single fluid that would need that stress.
class WallStress final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("The shear stress on the walls, and the effective viscosity of a Couette or channel flow.");
        d.choice("along", {"x", "y", "z"}, "The direction of the flow.");
        d.choice("across", {"y", "x", "z"}, "The axis that is normal to the walls.");
        d.parameter<double>("settle", 0.0, "The time from which samples count towards the mean.").at_least(0);
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::viscosity, Reach{1}).optional().with_edges();
    }

    explicit WallStress(const Setup& setup)
        : along_(setup.parameter<std::string>("along")[0] - 'x'),
          across_(setup.parameter<std::string>("across")[0] - 'x'), settling_(setup),
          ambient_(setup.fluids().ambient.viscosity) {
        const Grid& grid = setup.grid();
        if (along_ == across_ || std::max(along_, across_) >= grid.dimension()) {
            throw InputError("'along' and 'across' must be two different axes of the grid");
        }
        for (int end = 0; end < 2; ++end) {
            no_slip_[end] = grid.side(across_, end) == SideType::no_slip;
        }
        if (!no_slip_[0] && !no_slip_[1]) {
            throw InputError("there is no no-slip wall normal to " + setup.parameter<std::string>("across") +
                             "; set 'across' to an axis that has one");
        }
        if (ambient_ <= 0) {
            throw InputError("the ambient fluid has no viscosity, so there is no stress to measure");
        }
        setup.keep("sum", sum_);
        setup.keep("samples", samples_);
    }

    void start(Step& step) override { settling_.start(step); }

    void rewind(Sample& sample) override {
        if (settling_.restart(sample)) {
            sum_ = samples_ = 0;
        }
    }

    void measure(Sample& sample) override {
        const std::array walls{wall(sample, 0), wall(sample, 1)};
        const double relative = effective_viscosity(sample, walls) / ambient_;
        if (sample.time() >= settling_.time()) {
            sum_ += relative;
            ++samples_;
        }
        sample.report("wall_stress_low", walls[0].stress);
        sample.report("wall_stress_high", walls[1].stress);
        sample.report("effective_viscosity", relative * ambient_);
        sample.report_metric("relative_viscosity", relative);
        sample.report_metric("mean_relative_viscosity", samples_ > 0 ? sum_ / samples_ : std::nan(""));
    }

private:
    /// Means over one boundary.
    struct Wall {
        double stress; ///< mu du/dy, as the momentum equation has it.
        double velocity;
    };

    [[nodiscard]] Wall wall(const Step& step, int end) const {
        const Grid& grid = step.grid();
        const auto u = discrete::view_of(step.read(fields::velocity));
        const MaterialField* const mu = step.has(fields::viscosity) ? &step.read(fields::viscosity) : nullptr;
        const Box layer = grid.whole().layer(across_, end == 0 ? 0 : grid.whole().high[across_] - 1);
        const Index up = grid.strides()[across_];
        std::array<double, 2> sums{};
        for_each_in(intersection(layer, grid.local()), [&](const Cell& cell) {
            const Index below = grid.index(cell) - (end == 0 ? up : 0);
            const double viscosity = mu != nullptr ? discrete::viscosity_at(*mu, along_, across_, below) : ambient_;
            const auto near = discrete::around(u, grid.strides(), below);
            sums[0] += viscosity * discrete::derivative(near, along_, across_, discrete::here()) / grid.spacing();
            sums[1] += face_mean(u[along_], below, up);
        });
        grid.ranks().sum(sums);
        const auto cells = static_cast<double>(layer.cells());
        return {sums[0] / cells, sums[1] / cells};
    }

    /// Between sliding walls, mu = tau H / (U_high - U_low). In a channel, mu = tau H / (6 U), for the mean velocity U
    /// relative to the walls; a slip boundary is then the channel's middle. It is zero while nothing flows.
    [[nodiscard]] double effective_viscosity(const Step& step, const std::array<Wall, 2>& walls) const {
        const Grid& grid = step.grid();
        const double height = grid.whole().extent(across_) * grid.spacing();
        const double* const u = step.read(fields::velocity)[along_].data();
        const double mean = grid.ranks().sum(sum_over(grid.layout(), grid.local(), [u](Index i) { return u[i]; })) /
                            static_cast<double>(grid.whole().cells());
        const auto& [low, high] = walls;
        const double round_off = 1e-9 * (std::abs(mean) + std::abs(low.velocity) + std::abs(high.velocity));
        const bool both = no_slip_[0] && no_slip_[1];

        if (both && std::abs(high.velocity - low.velocity) > round_off) {
            return 0.5 * (low.stress + high.stress) * height / (high.velocity - low.velocity);
        }
        const double flow = mean - (no_slip_[0] ? low : high).velocity;
        return std::abs(flow) > round_off ? (low.stress - high.stress) * height / ((both ? 12 : 3) * flow) : 0;
    }

    int along_;
    int across_;
    Settling settling_;
    double ambient_;
    std::array<bool, 2> no_slip_{};
    /// Of the relative viscosity, since it has settled.
    double sum_ = 0;
    double samples_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("wall-stress", meniscus::WallStress)
