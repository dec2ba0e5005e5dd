#include "device/clearances.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace meniscus::device {
namespace {

/// Where a ray meets the next wall.
struct Hit {
    /// In cells.
    double run;
    /// The cosine of the angle between the ray and that wall's normal line.
    double squareness;
};

/// From a wall point along its normal, into the fluid (+1) or the solid (-1), for up to `most` cells.
std::optional<Hit> cast(const Grid& grid, const Region& region, const WallPoint& point, double sign, double most) {
    const double h = grid.spacing();
    const auto at = [&](double run) { return along(point.x, point.normal, sign * run * h); };
    std::optional<Hit> side;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double rate = sign * point.normal[axis];
        const int end = rate > 0 ? 1 : 0;
        const double ahead = end * grid.whole().high[axis] - (point.x[axis] - grid.origin()[axis]) / h;
        if (!grid.periodic(axis) && std::abs(ahead) < most * std::abs(rate)) {
            most = ahead / rate;
            side = sign > 0 && grid.side(axis, end) == SideType::no_slip ? std::optional(Hit{most, std::abs(rate)})
                                                                         : std::nullopt;
        }
    }
    const auto is_across = [&](double run) { return region.is_fluid(at(run)) != (sign > 0); };
    for (double run = 0.01; run < most;) {
        double next = std::min(run + std::clamp(std::abs(region.probe(at(run)).level) / h, 0.25, 2.0), most);
        if (is_across(next)) {
            for (int step = 0; step < 10; ++step) {
                const double middle = 0.5 * (run + next);
                (is_across(middle) ? next : run) = middle;
            }
            const Body* const body = region.probe(at(next)).body;
            return Hit{0.5 * (run + next), body != nullptr ? -dot(region.normal(at(next), *body), point.normal) : 0};
        }
        run = next;
    }
    return side;
}

void narrow(Clearance& clearance, double width, const Vector& place) {
    clearance = width < clearance.width - 1e-2 ? Clearance{width, place} : clearance;
}

void agree(const Ranks& ranks, Clearance& clearance) {
    const auto [x, y, z] = clearance.place;
    const std::vector<double> all = ranks.join(std::array{clearance.width, x, y, z});
    clearance = {};
    for (std::size_t n = 0; n < all.size(); n += 4) {
        narrow(clearance, all[n], {all[n + 1], all[n + 2], all[n + 3]});
    }
}

} // namespace

Clearances find_clearances(const Grid& grid, const Region& region, const WallPoints& points) {
    const double h = grid.spacing();
    const int dimension = grid.dimension();
    Clearances found;
    for (int axis = 0; axis < dimension; ++axis) {
        const auto walls =
            (grid.side(axis, 0) == SideType::no_slip ? 1 : 0) + (grid.side(axis, 1) == SideType::no_slip ? 1 : 0);
        const bool is_mirrored = grid.side(axis, 0) == SideType::slip || grid.side(axis, 1) == SideType::slip;
        if (walls == 2 || (walls == 1 && is_mirrored)) {
            narrow(found.channel, 2.0 * grid.whole().high[axis] / walls, grid.origin());
        }
    }
    double sheet_points = 0;
    std::size_t count = 0;
    for (const WallPoint& point : points.all()) {
        Cell cell{};
        for (int axis = 0; axis < dimension; ++axis) {
            cell[axis] = static_cast<int>(std::floor((point.x[axis] - grid.origin()[axis]) / h));
        }
        if (!grid.local().contains(cell)) {
            continue;
        }
        const Region near = region.around(Box{{}, {1, 1, 1}}.shifted(cell));
        if (const auto hit = cast(grid, near, point, -1, 1.97); hit && hit->squareness > 0.95) {
            narrow(found.wall, hit->run, point.x);
            if (hit->run < 0.97 && hit->squareness > 0.9995) {
                narrow(found.sheet, hit->run, point.x);
                ++sheet_points;
            }
        }
        // Where two walls touch there is no channel. One point in a few serves on a surface.
        const bool is_tried = !point.sharp && (dimension == 2 || ++count % 5 == 0);
        if (const auto hit = is_tried ? cast(grid, region, point, 1, std::min(found.channel.width, 1e3)) : std::nullopt;
            hit && hit->squareness > 0.985 && hit->run > 0.5) {
            narrow(found.channel, hit->run, along(point.x, point.normal, 0.5 * hit->run * h));
        }
    }
    // Both faces have two points a cell along each axis.
    if (grid.ranks().sum(sheet_points) < (dimension == 3 ? 8 * 9 : 4 * 3)) {
        found.sheet = {};
    }
    for (Clearance* clearance : {&found.channel, &found.wall, &found.sheet}) {
        agree(grid.ranks(), *clearance);
    }
    return found;
}

std::string place_text(const Grid& grid, const Vector& x) {
    return fmt::format("({:.4g})", fmt::join(x.begin(), x.begin() + grid.dimension(), ", "));
}

} // namespace meniscus::device
