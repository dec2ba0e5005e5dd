/// Building a device, and its solids.
#include "device/built_device.hpp"

#include "device/cut_faces.hpp"
#include "device/pockets.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {

using device::along;

BuiltDevice::BuiltDevice(const DeviceEntry& entry) : entry_(entry) {
    solids = entry.stated.solids;
    sides = entry.stated.sides;
    openings = entry.stated.openings;
}

void BuiltDevice::build(const Grid& grid, const Problem& problem, const std::vector<InitialShape>& channel_shapes,
                        const std::vector<InitialShape>& solid_shapes, double range,
                        std::vector<std::string>& warnings) {
    cells_ = grid.whole().high;
    periodic_ = {grid.periodic(0), grid.periodic(1), grid.periodic(2)};
    if (!has_faces()) {
        return;
    }
    aperture = VectorField(grid.layout());
    const device::Region region(grid, channel_shapes, solid_shapes);
    std::optional<device::WallPoints> points;
    if (has_solids()) {
        const int cells = std::max(static_cast<int>(std::ceil(range / grid.spacing())), 7);
        const int halo = std::max(cells + 2, device::column_reach);
        distance = ScalarField(Layout(grid.local(), grid.dimension(), halo));
        nearest = ScalarField(distance.layout());
        Box searched = grid.local().grown(halo + cells + 2, grid.dimension());
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            searched.low[axis] = grid.periodic(axis) ? searched.low[axis] : std::max(searched.low[axis], 0);
            searched.high[axis] =
                grid.periodic(axis) ? searched.high[axis] : std::min(searched.high[axis], cells_[axis]);
        }
        find_distance(grid, points.emplace(grid, region, searched), cells);
        clearances = device::find_clearances(grid, region, *points);
        check_solids(grid, *points, warnings);
        device::cut_faces(grid, *points, *this);
        columns = device::find_columns(grid, *this, *points);
        find_sliding_faces(grid);
    } else {
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            aperture[axis].fill(1);
        }
    }
    add_openings(grid, points ? &*points : nullptr);
    floats.assign(static_cast<std::size_t>(device::find_pockets(grid, *this)) + 1, true);
    if (floats.size() == 1) {
        throw InputError(entry_.where + ": no fluid is left in the box. Do the channels lie in it, in its units?");
    }
    finish_openings(grid, problem, warnings);
}

// Beyond a side of the box the cells repeat the last one in it.
void BuiltDevice::find_distance(const Grid& grid, const device::WallPoints& points, int cells) {
    constexpr int block = 4;
    const double range = cells * grid.spacing();
    const Box all = distance.layout().with_halo();
    Box inner = all;
    Box blocks{{}, {1, 1, 1}};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        inner.low[axis] = grid.periodic(axis) ? all.low[axis] : std::max(all.low[axis], 0);
        inner.high[axis] = grid.periodic(axis) ? all.high[axis] : std::min(all.high[axis], cells_[axis]);
        blocks.high[axis] = (inner.extent(axis) + block - 1) / block;
    }
    for_each_in(blocks, [&](const Cell& place) {
        const Cell low{inner.low[0] + block * place[0], inner.low[1] + block * place[1],
                       inner.low[2] + block * place[2]};
        const Vector middle =
            along(grid.center(low), {1, 1, grid.dimension() - 2.0}, 0.5 * (block - 1) * grid.spacing());
        const bool is_near = points.nearest(middle, range + block * grid.spacing()).has_value();
        for_each_in(intersection(inner, Box{{}, {block, block, block}}.shifted(low)), [&](const Cell& cell) {
            const auto wall = is_near ? points.nearest(grid.center(cell), range) : std::nullopt;
            distance.at(cell) = wall ? wall->distance : (points.is_fluid(cell) ? range : -range);
            nearest.at(cell) = wall ? wall->solid : 0;
        });
    });
    for_each_in(all, [&](const Cell& cell) {
        const auto inside = [&](int axis) { return std::clamp(cell[axis], inner.low[axis], inner.high[axis] - 1); };
        distance.at(cell) = distance.at({inside(0), inside(1), inside(2)});
        nearest.at(cell) = nearest.at({inside(0), inside(1), inside(2)});
    });
}

void BuiltDevice::check_solids(const Grid& grid, const device::WallPoints& points,
                               std::vector<std::string>& warnings) const {
    const auto& [channel, wall, sheet] = clearances;
    if (sheet.width < 1) {
        throw InputError(
            fmt::format("{}: a wall near {} is thinner than a cell: {:.2g} cells. Fluid would leak through "
                        "it. Refine the grid or thicken the wall, to 2 cells.",
                        entry_.where, device::place_text(grid, sheet.place), sheet.width));
    }
    if (wall.width < 2) {
        warnings.push_back(fmt::format("{}: a solid near {} is only {:.2g} cells thick. Fluid may leak through a wall "
                                       "that is thinner than 2 cells.",
                                       entry_.where, device::place_text(grid, wall.place), wall.width));
    }
    if (channel.width < 3.9) {
        warnings.push_back(
            fmt::format("{}: a gap near {} is only {:.2g} cells across, so the flow through it is poorly "
                        "resolved. A channel needs 8 cells, and is good from 16.",
                        entry_.where, device::place_text(grid, channel.place), channel.width));
    }
    // For each solid: whether it has a surface, its greatest speed, and the greatest across its surface.
    std::vector<double> seen(3 * solids.size());
    for (const device::WallPoint& point : points.all()) {
        double* const own = &seen[3 * static_cast<std::size_t>(point.solid)];
        const auto& formula = solids[point.solid].velocity;
        const bool is_in_box = std::ranges::all_of(std::array{0, 1, 2}, [&](int axis) {
            const double cells = (point.x[axis] - grid.origin()[axis]) / grid.spacing();
            return cells >= 0 && cells <= cells_[axis];
        });
        own[0] = 1;
        for (const double time : {0.0, 0.2913 * entry_.end_time}) {
            const Vector u{formula[0](point.x, time), formula[1](point.x, time), formula[2](point.x, time)};
            own[1] = is_in_box ? std::max(own[1], length(u)) : own[1];
            own[2] = is_in_box && !point.sharp ? std::max(own[2], std::abs(dot(u, point.normal))) : own[2];
        }
    }
    grid.ranks().max(seen);
    for (std::size_t n = 1; n < solids.size(); ++n) {
        const std::string& where = entry_.solids[n - 1].where;
        if (seen[3 * n] == 0) {
            warnings.push_back(where + ": the solid touches no fluid. It lies outside the box or the channels, within "
                                       "another solid, or is far thinner than a cell.");
        }
        if (seen[3 * n + 2] > 0.1 * seen[3 * n + 1]) {
            throw InputError(where + ": the solid's velocity crosses its surface. A solid stays where it is, so its "
                                     "surface may only slide along itself, as that of a turning cylinder does.");
        }
    }
}

void BuiltDevice::find_sliding_faces(const Grid& grid) {
    for (int c = 0; c < grid.dimension(); ++c) {
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            const auto solid = static_cast<int>(nearest.at(cell));
            if (aperture[c].at(cell) == 0 && distance.at(cell) > -4 * grid.spacing() &&
                solids[solid].velocity[c].text() != "0") {
                sliding_[c].push_back({cell, solid, 0});
            }
        });
    }
}

} // namespace meniscus
