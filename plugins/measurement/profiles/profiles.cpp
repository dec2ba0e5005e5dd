#include "../settling.hpp"

#include <meniscus/numerics/moments.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr std::array quantities{"u", "v", "w", "volume_fraction"};

/// Means over each layer of cells across a channel.
class Profiles final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("Profiles of the velocity and the volume fraction across the box.");
        d.choice("across", {"y", "x", "z"}, "The axis along which the profiles vary.");
        d.parameter<double>("settle", never, "The time from which the profiles are also averaged.").at_least(0);
        d.refined_by([](Description& more, const ParameterValues& values) {
            if (std::get<double>(values.at("settle")) != never) {
                more.in_steps();
            }
        });
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::level_set, Reach{1}).optional();
        d.follows_droplets().knows_devices();
    }

    explicit Profiles(const Setup& setup)
        : name_(setup.parameter<std::string>("across")), axis_(name_[0] - 'x'), settling_(setup) {
        if (axis_ >= setup.grid().dimension()) {
            throw InputError("'across' is z, but the grid is 2D");
        }
        setup.keep("axis", averaged_axis_);
        setup.keep("duration", duration_);
        setup.keep("integrals", integrals_);
        setup.keep("last", last_);
    }

    void start(Step& step) override {
        settling_.start(step);
        begin_anew(step);
    }

    void rewind(Sample& sample) override {
        if (settling_.restart(sample)) {
            begin_anew(sample);
        } else if (averaged_axis_ != axis_) {
            start(sample);
        }
    }

    /// The velocity goes by the trapezoidal rule. The level sets are at the step's middle already.
    void advance(Step& step) override {
        if (!settling_.is_near(step)) {
            return;
        }
        const std::vector<double> now = layer_means(step);
        const double dt = settling_.lacking(step, duration_);
        for (std::size_t n = 0; n < now.size(); ++n) {
            const bool is_velocity = n < now.size() / quantities.size() * 3;
            integrals_[n] += dt * (is_velocity && !last_.empty() ? 0.5 * (last_[n] + now[n]) : now[n]);
        }
        duration_ += dt;
        last_ = now;
    }

    void measure(Sample& sample) override {
        const Grid& grid = sample.grid();
        const int layers = grid.whole().extent(axis_);
        std::vector<Column> columns{{name_, {}}};
        for (int layer = 0; layer < layers; ++layer) {
            columns.front().values.push_back(grid.center({layer, layer, layer})[axis_]);
        }
        const auto add_columns = [&](const std::string& prefix, const std::vector<double>& values, double divisor) {
            for (std::size_t n = 0; n < values.size(); ++n) {
                if (n % layers == 0) {
                    columns.push_back({prefix + quantities.at(n / layers), {}});
                }
                columns.back().values.push_back(divisor > 0 ? values[n] / divisor : std::nan(""));
            }
        };
        add_columns("", layer_means(sample), 1);
        if (settling_.time() != never) {
            add_columns("mean_", integrals_, duration_);
        }
        sample.report_table("profiles_" + name_, std::move(columns));
    }

private:
    void begin_anew(const Step& step) {
        averaged_axis_ = axis_;
        duration_ = 0;
        last_ = settling_.time() == step.time() ? layer_means(step) : std::vector<double>{};
        integrals_.assign(quantities.size() * step.grid().whole().extent(axis_), 0.0);
    }

    /// Of each quantity in turn.
    [[nodiscard]] std::vector<double> layer_means(const Step& step) const {
        const Grid& grid = step.grid();
        const Index layers = grid.whole().extent(axis_);
        std::vector<double> means(quantities.size() * layers);
        for (int a = 0; a < grid.dimension(); ++a) {
            const ScalarField& u = step.read(fields::velocity)[a];
            for_each_in(grid.local(), [&](const Cell& cell) {
                means[a * layers + cell[axis_]] += face_mean(u, grid.index(cell), -grid.strides()[a]);
            });
        }
        if (step.has(fields::level_set)) {
            numerics::for_each_inside(
                grid, step.read(fields::level_set),
                [&](const Patch&, const Cell& cell, double part) { means[3 * layers + cell[axis_]] += part; });
        }
        grid.ranks().sum(means);
        const auto cells = static_cast<double>(grid.whole().layer(axis_, 0).cells());
        std::ranges::for_each(means, [cells](double& sum) { sum /= cells; });
        return means;
    }

    std::string name_;
    int axis_;
    Settling settling_;
    double averaged_axis_ = -1;
    double duration_ = 0;
    std::vector<double> integrals_;
    std::vector<double> last_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("profiles", meniscus::Profiles)
