#include "device/clearances.hpp"

#include "device/partitions.hpp"
#include "device/rays.hpp"

#include <meniscus/records.hpp>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace meniscus::device {
namespace {

// In cells.
constexpr double widest_channel = 1000;
/// A narrower gap is where two walls touch, unless they are parallel.
constexpr double touching = 0.5;
/// A thin wall is tried once in each block of this size.
constexpr int sheet_block = 4;
/// The walls of a channel are within 10 degrees of parallel.
constexpr double nearly_parallel = 0.985;

void narrow(Clearance& clearance, const Clearance& other) {
    clearance = other.width < clearance.width - 1e-2 ? other : clearance;
}

void agree(const Ranks& ranks, Clearance& clearance) {
    for (const Clearance& other : join_records(ranks, std::vector{std::exchange(clearance, {})})) {
        narrow(clearance, other);
    }
}

/// A point on a side of the box is in the cell against it.
Cell cell_of(const Grid& grid, const Vector& x) {
    Cell cell{};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        cell[axis] = static_cast<int>(std::floor((x[axis] - grid.origin()[axis]) / grid.spacing()));
        cell[axis] = grid.periodic(axis) ? cell[axis] : std::clamp(cell[axis], 0, grid.whole().high[axis] - 1);
    }
    return cell;
}

/// Between the box's no-slip walls, or one and its mirror image.
Clearance between_sides(const Grid& grid, const DeviceEntry& device) {
    std::array<bool, 6> is_open{};
    for (std::size_t n = 0; n < device.openings.size(); ++n) {
        is_open[device.stated.openings[n].side] |= !device.openings[n].inside;
    }
    Clearance found;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const auto count = [&](SideType type) {
            return std::ranges::count_if(
                std::array{0, 1}, [&](int end) { return grid.side(axis, end) == type && !is_open[2 * axis + end]; });
        };
        if (const auto walls = count(SideType::no_slip); walls > 0 && walls + count(SideType::slip) == 2) {
            narrow(found, {2.0 * grid.whole().high[axis] / static_cast<double>(walls), grid.origin()});
        }
    }
    return found;
}

/// Whether a wall reaches furthest along an axis at a point, as at the lip of a nozzle: a cell aside, it falls back.
bool is_lip(const Region& region, const Vector& x, const Vector& heading) {
    const Grid& grid = region.grid();
    bool juts = true;
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        Vector aside = along(x, heading, 0.1 * grid.spacing());
        aside[side / 2] += (2 * (side % 2) - 1) * grid.spacing();
        juts = juts && (heading[side / 2] != 0 || region.is_fluid(aside));
    }
    return juts;
}

/// Along the normal to a wall that faces it, and along each axis from one lip to another.
void measure_channel(const Region& region, const DeviceEntry& device, const WallPoint& point, Clearance& channel) {
    const Grid& grid = region.grid();
    const auto cast = [&](const Vector& heading) {
        return across_fluid(region, device, point.x, heading, std::min(channel.width - 1e-2, widest_channel));
    };
    const auto take = [&](const Vector& heading, double run) {
        Vector middle = along(point.x, heading, 0.5 * run * grid.spacing());
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            const double low = grid.origin()[axis];
            middle[axis] = std::clamp(middle[axis], low, low + grid.whole().high[axis] * grid.spacing());
        }
        narrow(channel, {run, middle, point.item});
    };
    if (const auto hit = cast(point.normal);
        hit && hit->run > thinnest && hit->squareness > (hit->run > touching ? nearly_parallel : parallel)) {
        take(point.normal, hit->run);
    }
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        Vector heading{};
        heading[axis] = std::copysign(1.0, point.normal[axis]);
        if (const double cosine = std::abs(point.normal[axis]);
            cosine < 0.1 || cosine > parallel || !is_lip(region, point.x, heading)) {
            continue;
        }
        if (const auto hit = cast(heading);
            hit && hit->run > touching &&
            (hit->is_side_of_box || is_lip(region, hit->place, along({}, hit->heading, -1)))) {
            take(heading, hit->run);
        }
    }
}

/// The points where a wall's faces are parallel and under a cell apart.
class Sheets {
public:
    explicit Sheets(const Grid& grid) : grid_(grid) {}

    void add(const WallPoint& point, double thickness) {
        const auto& [x, n] = std::tie(point.x, point.normal);
        keep({x[0], x[1], x[2], n[0], n[1], n[2], 1.0 * point.item, thickness});
        ++points_;
    }

    /// The first that parts two channels. All ranks call it, and get the same.
    Clearance partition(const Region& region, const DeviceEntry& device) {
        // Both faces have two points a cell along each axis.
        if (grid_.ranks().sum(points_) < (grid_.dimension() == 3 ? 8 * 9 : 4 * 3)) {
            return {};
        }
        std::vector<Sample> mine;
        for (const auto& [block, sample] : samples_) {
            mine.push_back(sample);
        }
        for (const Sample& sample : join_records(grid_.ranks(), mine)) {
            keep(sample);
        }
        for (const auto& [block, sample] : samples_) {
            const auto [x, y, z, nx, ny, nz, item, thickness] = sample;
            if (parts_channels(region, device, {{x, y, z}, {nx, ny, nz}}, thickness)) {
                return {thickness, {x, y, z}, static_cast<int>(item)};
            }
        }
        return {};
    }

private:
    /// The place, the normal, the item and the thickness.
    using Sample = std::array<double, 8>;

    /// Each block keeps its least, which is the same on any ranks.
    void keep(const Sample& sample) {
        const Cell cell = cell_of(grid_, {sample[0], sample[1], sample[2]});
        const Cell block{cell[0] / sheet_block, cell[1] / sheet_block, cell[2] / sheet_block};
        Sample& kept = samples_.try_emplace(block, sample).first->second;
        kept = std::min(kept, sample);
    }

    const Grid& grid_;
    double points_ = 0;
    std::map<Cell, Sample> samples_;
};

} // namespace

Clearances find_clearances(const Region& region, const DeviceEntry& device, const WallPoints& points,
                           const std::vector<bool>& on_grid) {
    const Grid& grid = region.grid();
    Clearances found{between_sides(grid, device), {}, {}};
    Sheets sheets(grid);
    const auto measure = [&](const WallPoint& point) {
        measure_channel(region, device, point, found.channel);
        const std::optional<Hit> hit = across_solid(region, point, 1 + under_a_cell);
        if (hit) {
            narrow(found.wall, {hit->run, point.x, point.item});
        }
        return hit;
    };
    for (const WallPoint& point : points.all()) {
        if (const auto hit = grid.local().contains(cell_of(grid, point.x)) ? measure(point) : std::nullopt;
            hit && hit->run < under_a_cell && hit->squareness > parallel) {
            sheets.add(point, hit->run);
        }
    }
    for (const WallPoint& point : points.missed()) {
        if (on_grid[point.item]) {
            measure(point);
        }
    }
    agree(grid.ranks(), found.channel);
    agree(grid.ranks(), found.wall);
    found.partition = sheets.partition(region, device);
    return found;
}

std::string place_text(const Grid& grid, const Vector& x) {
    Vector shown = x;
    std::ranges::replace_if(
        shown, [&](double part) { return std::abs(part) < 1e-3 * grid.spacing(); }, 0.0);
    return fmt::format("({:.4g})", fmt::join(shown.begin(), shown.begin() + grid.dimension(), ", "));
}

} // namespace meniscus::device
