#include <meniscus/device.hpp>
#include <meniscus/numerics/shell.hpp>

namespace meniscus::numerics {
namespace {

/// A step from -1/2 inside to 1/2 outside, over the width of a cell.
double ramp(double phi, double per_length) {
    return std::min(std::max(phi * per_length, -0.5), 0.5);
}

/// The area in a cell over h^(d - 1): n . grad(ramp), by differences of fourth order. They add up to the step along
/// each line of the grid, whatever the slope of phi.
template <int Dimension>
double area_at(const double* phi, const Strides& s, double per_slope, double per_length) {
    double area = 0;
    for_each_axis<Dimension>([&](auto a) {
        const auto difference = [&](Index n) {
            return ramp(phi[n * s[a]], per_length) - ramp(phi[-n * s[a]], per_length);
        };
        area += (phi[s[a]] - phi[-s[a]]) * (8 * difference(1) - difference(2));
    });
    return area * per_slope * (1.0 / 24);
}

/// The share of a cell's surface that counts. A film on a solid that it does not wet is all there.
double share_in_fluid(const Grid& grid, const LevelSets& level_sets, int droplet, const Cell& cell) {
    const Device* const device = solids_of(grid);
    const double d = device != nullptr ? device->distance.at(cell) / grid.spacing() : 1;
    if (d > 0.5) {
        return 1;
    }
    return std::clamp(d + (contact_angle(level_sets, droplet, device->wall_near(cell)) == 180 ? 3.5 : 0.5), 0.0, 1.0);
}

/// Whether a droplet lies against a side with a film between, so that its shell reaches into the ghost cells.
bool has_film(const Grid& grid, const LevelSets& level_sets, int droplet, int side) {
    const SideType type = grid.side(side / 2, side % 2);
    return reaches_side(grid, level_sets.bounds(droplet), side, 2) &&
           (type == SideType::no_slip ? contact_angle(level_sets, droplet, side) == 180
                                      : type == SideType::slip && !level_sets.attached(droplet, side / 2, side % 2));
}

} // namespace

// The cells against a side take the part of the step that lies beyond it.
void Shell::add_ghost_areas(const Grid& grid, const Patch& patch, int side) {
    const int axis = side / 2;
    const Index out = (2 * (side % 2) - 1) * patch.strides()[axis];
    for_each_in(near(), [&](BandCell i) {
        const double* const phi = &patch.phi[i.index];
        if (i.cell()[axis] == side % 2 * (grid.whole().high[axis] - 1) &&
            (grid.device() == nullptr || grid.device()->opening_at(side, i.cell()) == nullptr) &&
            std::abs(phi[0] * per_slope_[i.slot]) < width) {
            const auto at = [&](int layer) { return ramp(phi[layer * out], 1 / grid.spacing()); };
            const double beyond = at(3) - (7 * (at(0) + at(1)) - (at(-1) + at(2))) / 12;
            const double normal = 0.5 * (phi[out] - phi[-out]) * per_slope_[i.slot];
            area_[i.slot] += beyond * normal * grid.cell_volume() / grid.spacing();
        }
    });
}

void Shell::fit(const Grid& grid, const LevelSets& level_sets, const Patch& patch) {
    const double* const phi = patch.phi.data();
    const Strides s = patch.strides();
    const double h = grid.spacing();
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int d = decltype(dimension)::value;
        const auto is_near = [=](BandCell i) {
            return phi[i.index] * phi[i.index] < width * width * slope_squared<d>(phi + i.index, {1, s[1], s[2]}, h);
        };
        spans_[0].clear();
        spans_[1].clear();
        loops::compact(
            patch.band, spans_,
            [is_near](const loops::BandSpan& span, auto emit) { emit(span, span.where(is_near) != 0 ? 0 : 1); },
            loops::Uncached(patch.phi, 1));

        const std::array<double*, 2> arrays = memory_.arrays<2>(near().size());
        per_slope_ = arrays[0];
        area_ = arrays[1];
        loops::for_each(near(), [=, per_slopes = per_slope_, areas = area_, face = grid.cell_volume() / h](BandCell i) {
            const double* const at = phi + i.index;
            const double per_slope = 1 / std::sqrt(slope_squared<d>(at, {1, s[1], s[2]}, h));
            const double own = face * area_at<d>(at, {1, s[1], s[2]}, per_slope, 1 / h);
            areas[i.slot] = std::abs(at[0] * per_slope) < width ? own : 0.0;
            per_slopes[i.slot] = per_slope;
        });
    });
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        if (has_film(grid, level_sets, patch.droplet, side)) {
            add_ghost_areas(grid, patch, side);
        }
    }
    if (solids_of(grid) != nullptr) {
        for_each_in(near(), [&](BandCell i) {
            area_[i.slot] *= area_[i.slot] != 0 ? share_in_fluid(grid, level_sets, patch.droplet, i.cell()) : 0;
        });
    }
}

void SurfaceSums::add(const Shell& shell, const ScalarField& values) {
    const auto sums = loops::sum(shell.near(), [areas = shell.area(), value = values.data()](BandCell i) {
        const double amount = areas[i.slot] * value[i.index];
        return std::array{areas[i.slot], areas[i.slot] != 0 ? amount : 0.0};
    });
    area += sums[0];
    integral += sums[1];
}

ByDroplet<SurfaceSums> surface_sums(const Grid& grid, const LevelSets& level_sets, const BandField& field) {
    ByDroplet<SurfaceSums> sums;
    Shell shell;
    for (const Patch& patch : level_sets.patches()) {
        shell.fit(grid, level_sets, patch);
        sums[patch.droplet].add(shell, field[patch]);
    }
    level_sets.reduce(sums);
    return sums;
}

ByDroplet<std::array<double, 2>> surface_ranges(const Grid& grid, const LevelSets& level_sets, const BandField& field) {
    // The least is negated, so that one maximum finds both.
    constexpr double lowest = std::numeric_limits<double>::lowest();
    ByDroplet<std::array<double, 2>> ranges;
    for (const int droplet : level_sets.held()) {
        ranges[droplet] = {lowest, lowest};
    }
    for (const Patch& patch : level_sets.patches()) {
        const ScalarField& values = field[patch];
        std::array<double, 2>& range = ranges[patch.droplet];
        for_each_in(patch.band, [&](BandCell cell) {
            const Index i = cell.index;
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                const Index next = i + patch.strides()[axis];
                if ((patch.phi[i] < 0) != (patch.phi[next] < 0) &&
                    share_in_fluid(grid, level_sets, patch.droplet, cell.cell()) > 0) {
                    const double value =
                        std::lerp(values[i], values[next], patch.phi[i] / (patch.phi[i] - patch.phi[next]));
                    range = {std::max(range[0], -value), std::max(range[1], value)};
                }
            }
        });
    }
    level_sets.reduce(ranges, Reduction::max);
    for (auto& [droplet, range] : ranges) {
        range = range[0] == lowest ? std::array{0.0, 0.0} : std::array{-range[0], range[1]};
    }
    return ranges;
}

Vector nearest_point(const Grid& grid, const Patch& patch, const Cell& cell) {
    const Index i = patch.layout().index(cell);
    const double per_slope = with_dimension(grid.dimension(), [&](auto d) {
        return 1 / std::sqrt(slope_squared<d>(&patch.phi[i], patch.strides(), grid.spacing()));
    });
    // Where phi is clamped its slope says nothing of the distance.
    const double most = std::max(Shell::width, std::abs(patch.phi[i]) / grid.spacing());
    const double distance = std::clamp(patch.phi[i] * per_slope, -most, most) * grid.spacing();
    Vector x = grid.center(cell);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const Index s = patch.strides()[axis];
        x[axis] -= distance * 0.5 * (patch.phi[i + s] - patch.phi[i - s]) * per_slope;
    }
    return x;
}

void fill_from_surface(const Grid& grid, const LevelSets& level_sets, BandField& field,
                       const std::function<double(int, const Vector&)>& value) {
    for (const Patch& patch : level_sets.patches()) {
        ScalarField& values = field[patch];
        for_each_in(patch.band, [&](BandCell i) {
            Vector x = nearest_point(grid, patch, i.cell());
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                x[axis] += patch.unwrap[axis] * grid.spacing();
            }
            values[i.index] = value(patch.droplet, x);
        });
    }
}

} // namespace meniscus::numerics
