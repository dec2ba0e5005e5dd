#include "device/device_checks.hpp"

#include "device/rays.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <numbers>

namespace meniscus::device {
namespace {

/// What a region has in the box. Each is 0 or 1, to be reduced over the ranks.
struct Contents {
    double fluid = 0;
    double solid = 0;
    /// A part of the solid that holds no cell's centre.
    double thin_solid = 0;
};

void survey(const Region& region, const Box& cells, Contents& contents) {
    if (contents.fluid > 0 && contents.solid > 0) {
        return;
    }
    if (const std::optional<bool> fluid = region.is_all_fluid(cells)) {
        (*fluid ? contents.fluid : contents.solid) = 1;
    } else if (cells.cells() == 1) {
        (region.is_fluid(region.grid().center(cells.low)) ? contents.fluid : contents.solid) = 1;
        contents.thin_solid = contents.thin_solid > 0 || thin_part(region, cells.low) ? 1 : 0;
    } else {
        for (const Box& half : halves_of(cells)) {
            survey(region, half, contents);
        }
    }
}

std::array<double, 3> local_contents(const Region& region) {
    Contents contents;
    survey(region, region.grid().local(), contents);
    return {contents.fluid, contents.solid, contents.thin_solid};
}

/// Why a shape has no wall, given the contents of a box with it as the one solid. A channel may lie within others.
std::string why_lost(const Contents& contents, bool is_channel) {
    const std::string lost = is_channel ? "the channel holds no fluid" : "the solid touches no fluid";
    if (contents.fluid == 0) {
        return is_channel ? "the channel fills the whole box, so it has no wall" : "the solid fills the whole box";
    }
    if (contents.solid > 0) {
        return is_channel ? "" : lost + ": it lies outside the channels, or within another solid";
    }
    return lost + (contents.thin_solid > 0 ? ": it is thinner than a cell, and falls between the grid's points"
                                           : ": it fills nothing of the box");
}

const std::string& where_is(const DeviceEntry& device, int item) {
    if (item < 0) {
        return device.where;
    }
    const auto n = static_cast<std::size_t>(item);
    return (n < device.channels.size() ? device.channels[n] : device.solids[n - device.channels.size()]).where;
}

} // namespace

std::vector<bool> items_on_grid(const Grid& grid, const DeviceEntry& device, const WallPoints& points) {
    std::vector<double> seen(device.channels.size() + device.solids.size());
    for (const WallPoint& point : points.all()) {
        seen[point.item] = 1;
    }
    grid.ranks().max(seen);
    return {seen.begin(), seen.end()};
}

void warn_of_lost_shapes(const Grid& grid, const DeviceEntry& device, std::span<const InitialShape> channels,
                         std::span<const InitialShape> solids, const std::vector<bool>& on_grid,
                         std::vector<std::string>& warnings) {
    std::vector<std::size_t> lost;
    std::vector<double> found;
    for (std::size_t n = 0; n < on_grid.size(); ++n) {
        if (!on_grid[n]) {
            lost.push_back(n);
            const auto shape = n < channels.size() ? channels.subspan(n, 1) : solids.subspan(n - channels.size(), 1);
            std::ranges::copy(local_contents(Region(grid, {}, shape)), std::back_inserter(found));
        }
    }
    grid.ranks().max(found);

    // Thousands of shapes may share one cause.
    std::map<std::string, std::vector<int>> by_cause;
    bool one_fills_box = false;
    for (std::size_t n = 0; n < lost.size(); ++n) {
        const Contents contents{found[3 * n], found[3 * n + 1], found[3 * n + 2]};
        by_cause[why_lost(contents, lost[n] < channels.size())].push_back(static_cast<int>(lost[n]));
        one_fills_box = one_fills_box || contents.fluid == 0;
    }
    by_cause.erase("");
    for (const auto& [cause, items] : by_cause) {
        warnings.push_back(
            fmt::format("{}: {}.{}", where_is(device, items.front()), cause,
                        items.size() > 1 ? fmt::format(" So it is with {} more.", items.size() - 1) : ""));
    }

    const auto is_wall = [](bool seen) { return seen; };
    if (!one_fills_box && channels.size() > 1 &&
        std::none_of(on_grid.begin(), on_grid.begin() + std::ssize(channels), is_wall) &&
        grid.ranks().max(local_contents(Region(grid, channels, {}))[1]) == 0) {
        warnings.push_back(device.where + ": together the channels fill the whole box, so they have no wall.");
    }
}

void check_clearances(const Grid& grid, const DeviceEntry& device, const Clearances& clearances,
                      std::vector<std::string>& warnings) {
    const auto& [channel, wall, partition] = clearances;
    const auto describe = [&](const Clearance& clearance, const char* what, const char* measure) {
        return fmt::format("{}: {} near {} is {}only {:.2g} cells {}", where_is(device, clearance.item), what,
                           place_text(grid, clearance.place),
                           clearance.width < under_a_cell ? "thinner than a cell: " : "", clearance.width, measure);
    };
    if (std::isfinite(partition.width)) {
        throw InputError(describe(partition, "a wall", "thick") +
                         ". It parts two channels, and fluid would leak through it. Refine the grid or thicken the "
                         "wall, to 2 cells.");
    }
    if (wall.width < 2) {
        warnings.push_back(describe(wall, "a solid", "thick") +
                           ". Fluid may leak through a wall that is thinner than 2 cells.");
    }
    // A gap of just 4 cells passes, whatever the round-off.
    constexpr double margin = 0.1;
    if (channel.width < 4 - margin) {
        warnings.push_back(
            describe(channel, "a gap", "across") +
            ", so the flow through it is poorly resolved. A channel needs 8 cells, and is good from 16.");
    }
}

void check_wall_velocities(const Grid& grid, const DeviceEntry& device, const WallPoints& points) {
    // A share of the run at which a periodic formula is unlikely to vanish.
    constexpr double unlikely_zero = 1 / std::numbers::pi;
    // For each solid: its greatest speed, and the greatest across its surface.
    std::vector<double> speeds(2 * device.stated.solids.size());
    for (const WallPoint& point : points.all()) {
        const bool is_in_box = std::ranges::all_of(std::array{0, 1, 2}, [&](int axis) {
            const double cells = (point.x[axis] - grid.origin()[axis]) / grid.spacing();
            return cells >= 0 && cells <= grid.whole().high[axis];
        });
        if (!is_in_box) {
            continue;
        }
        double* const own = &speeds[2 * static_cast<std::size_t>(point.solid)];
        const auto& formula = device.stated.solids[point.solid].velocity;
        for (const double time : {0.0, unlikely_zero * device.end_time}) {
            const Vector u{formula[0](point.x, time), formula[1](point.x, time), formula[2](point.x, time)};
            own[0] = std::max(own[0], length(u));
            own[1] = point.sharp ? own[1] : std::max(own[1], std::abs(dot(u, point.normal)));
        }
    }
    grid.ranks().max(speeds);
    for (std::size_t n = 1; n < device.stated.solids.size(); ++n) {
        if (speeds[2 * n + 1] > 0.1 * speeds[2 * n]) {
            throw InputError(
                device.solids[n - 1].where +
                ": the solid's velocity crosses its surface. A solid stays where it is, so its surface may "
                "only slide along itself, as that of a turning cylinder does.");
        }
    }
}

} // namespace meniscus::device
