#include <meniscus/device.hpp>
#include <meniscus/plugin.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {
namespace {

/// A point, as a cell and the way from its centre, in cells.
struct Probe {
    Cell cell{};
    Vector offset{};
};

/// Interpolates linearly among the cells that `counts` accepts. It is NaN if there are none.
template <class Counts>
double interpolated(const ScalarField& field, const Probe& probe, Counts counts) {
    const int dimension = field.layout().dimension();
    double sum = 0;
    double weights = 0;
    for_each_in(Box{{}, {2, 2, dimension - 1}}, [&](const Cell& corner) {
        Cell cell = probe.cell;
        double weight = 1;
        for (int axis = 0; axis < dimension; ++axis) {
            const double distance = std::abs(probe.offset[axis]);
            cell[axis] += corner[axis] * (probe.offset[axis] < 0 ? -1 : 1);
            weight *= corner[axis] == 1 ? distance : 1 - distance;
        }
        if (counts(cell)) {
            sum += weight * field.at(cell);
            weights += weight;
        }
    });
    return weights > 0 ? sum / weights : std::nan("");
}

double interpolated(const ScalarField& field, const Probe& probe) {
    return interpolated(field, probe, [](const Cell&) { return true; });
}

/// The velocity, the pressure and the distance from the nearest interface, at some points.
class Probes final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").summary("The velocity, the pressure and phi at some points.").outside_steps();
        d.parameter<std::vector<Vector>>("points", "The positions.");
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::pressure, Reach{1}).optional();
        d.reads(fields::level_set, Reach{1}).optional();
        d.follows_droplets().knows_devices();
    }

    explicit Probes(const Setup& setup) : setup_(setup), grid_(setup.grid()) {
        for (const Vector& point : setup.parameter<std::vector<Vector>>("points")) {
            probes_.push_back(locate(point));
        }
        if (probes_.empty()) {
            throw InputError("'points' is empty.");
        }
    }

    void measure(Sample& sample) override {
        std::vector<Column> columns;
        for (const char* name : {"probe", "u", "v", "w", "pressure", "phi"}) {
            columns.push_back({name, std::vector<double>(probes_.size())});
        }
        for (std::size_t n = 0; n < probes_.size(); ++n) {
            const Probe& probe = probes_[n];
            if (grid_.local().contains(probe.cell)) {
                columns[0].values[n] = static_cast<double>(n);
                for (int axis = 0; axis < grid_.dimension(); ++axis) {
                    Probe staggered = probe;
                    staggered.offset[axis] -= 0.5;
                    columns[1 + axis].values[n] = interpolated(sample.read(fields::velocity)[axis], staggered);
                }
                columns[4].values[n] = pressure_at(sample, probe);
                columns[5].values[n] = phi_at(sample.read(fields::level_set), probe);
            }
        }
        for (Column& column : columns) {
            grid_.ranks().sum(column.values);
        }
        const std::vector<double>& pressures = columns[4].values;
        const auto buried = std::ranges::find_if(pressures, [](double p) { return std::isnan(p); });
        if (sample.has(fields::pressure) && buried != pressures.end()) {
            setup_.warn(
                fmt::format("probe {} lies in a solid, where there is no pressure.", buried - pressures.begin()));
        }
        sample.report_table("probes", std::move(columns));
    }

private:
    [[nodiscard]] Probe locate(const Vector& point) const {
        Probe probe;
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            const double count = grid_.whole().extent(axis);
            const double low = grid_.origin()[axis];
            const double place = (point[axis] - low) / grid_.spacing();
            if (place < -1e-6 || place > count + 1e-6) {
                throw InputError(fmt::format("point {0} is outside the box: it has {1} = {2:g}, and {1} is from {3:g} "
                                             "to {4:g}.",
                                             probes_.size(), "xyz"[axis], point[axis], low,
                                             low + count * grid_.spacing()));
            }
            probe.cell[axis] = static_cast<int>(std::clamp(place, 0.0, count - 1));
            probe.offset[axis] = std::clamp(place - probe.cell[axis] - 0.5, -0.5, 0.5);
        }
        return probe;
    }

    [[nodiscard]] double pressure_at(const Sample& sample, const Probe& probe) const {
        const Device* const solids = solids_of(grid_);
        const auto is_fluid = [solids](const Cell& cell) { return solids == nullptr || solids->distance.at(cell) > 0; };
        return sample.has(fields::pressure) ? interpolated(sample.read(fields::pressure), probe, is_fluid)
                                            : std::nan("");
    }

    [[nodiscard]] static double phi_at(const LevelSets& level_sets, const Probe& probe) {
        double phi = level_sets.band();
        for (const Patch& patch : level_sets.patches()) {
            phi = patch.box().contains(probe.cell) ? std::min(phi, interpolated(patch.phi, probe)) : phi;
        }
        return phi;
    }

    Setup setup_;
    const Grid& grid_;
    std::vector<Probe> probes_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("probes", meniscus::Probes)
