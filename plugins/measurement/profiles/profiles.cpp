#include <meniscus/numerics/moments.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// Means over each layer of cells across a channel.
class Profiles final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("Profiles of the velocity and the volume fraction across the box.");
        d.choice("across", {"y", "x", "z"}, "The axis along which the profiles vary.");
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::level_set, Reach{1}).optional();
        d.follows_droplets().knows_devices();
    }

    explicit Profiles(const Setup& setup) : name_(setup.parameter<std::string>("across")), axis_(name_[0] - 'x') {
        if (axis_ >= setup.grid().dimension()) {
            throw InputError("'across' is z, but the grid is 2D");
        }
    }

    void measure(Sample& sample) override {
        const Grid& grid = sample.grid();
        const int layers = grid.whole().extent(axis_);
        std::vector<Column> columns;
        for (const char* name : {name_.c_str(), "u", "v", "w", "volume_fraction"}) {
            columns.push_back({name, std::vector<double>(layers)});
        }

        for (int a = 0; a < grid.dimension(); ++a) {
            const ScalarField& u = sample.read(fields::velocity)[a];
            for_each_in(grid.local(), [&](const Cell& cell) {
                columns[1 + a].values[cell[axis_]] += face_mean(u, grid.index(cell), -grid.strides()[a]);
            });
        }
        if (sample.has(fields::level_set)) {
            numerics::for_each_inside(
                sample.grid(), sample.read(fields::level_set),
                [&](const Patch&, const Cell& cell, double part) { columns.back().values[cell[axis_]] += part; });
        }

        const auto cells = static_cast<double>(grid.whole().layer(axis_, 0).cells());
        for (Column& column : std::span(columns).subspan(1)) {
            grid.ranks().sum(column.values);
            std::ranges::for_each(column.values, [cells](double& sum) { sum /= cells; });
        }
        for (int layer = 0; layer < layers; ++layer) {
            columns.front().values[layer] = grid.center({layer, layer, layer})[axis_];
        }
        sample.report_table("profiles_" + name_, std::move(columns));
    }

private:
    std::string name_;
    int axis_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("profiles", meniscus::Profiles)
