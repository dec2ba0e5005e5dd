#include "initial/obstacles.hpp"

#include "device/wall_points.hpp"
#include "initial/packing.hpp"

#include <meniscus/error.hpp>
#include <meniscus/records.hpp>

namespace meniscus {
namespace {

/// The walls of a region, whole on every rank. The shapes' own levels are no distances from them. The points are
/// rounded and sorted, so that a packing is the same in any units and on any ranks.
class WallCloud final : public Obstacles {
public:
    WallCloud(const Grid& grid, std::vector<InitialShape> channels, std::vector<InitialShape> solids)
        : grid_(grid), channels_(std::move(channels)), solids_(std::move(solids)), region_(grid, channels_, solids_) {
        constexpr double rounding = 0x1p-10;
        const device::WallPoints walls(grid, region_, grid.local());
        for (const device::WallPoint& point : walls.all()) {
            Vector& x = points_.emplace_back();
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                x[axis] = std::round((point.x[axis] - grid.origin()[axis]) / grid.spacing() / rounding) * rounding;
            }
        }
        points_ = join_records(grid.ranks(), points_);
        std::ranges::sort(points_);
        tree_ = device::PointTree(points_);
        for_each_in(grid.local(), [&](const Cell& cell) { free_share_ += walls.is_fluid(cell) ? 1 : 0; });
        free_share_ = grid.ranks().sum(free_share_) / static_cast<double>(grid.whole().cells());
    }

    [[nodiscard]] double free_share() const override { return free_share_; }

    [[nodiscard]] bool is_free(const Vector& x) const override {
        return region_.is_fluid(along(grid_.origin(), x, grid_.spacing()));
    }

    [[nodiscard]] Contact contact(const Vector& x) const override {
        const Cell& counts = grid_.whole().high;
        Box images{{}, {1, 1, 1}};
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            images.high[axis] = grid_.periodic(axis) ? 2 : 1;
        }
        Vector offset{};
        double least = HUGE_VAL;
        for_each_in(images, [&](const Cell& image) {
            Vector there = x;
            for (int axis = 0; axis < grid_.dimension(); ++axis) {
                there[axis] += image[axis] * (2 * x[axis] < counts[axis] ? counts[axis] : -counts[axis]);
            }
            tree_.for_each_within(there, least, [&](std::size_t position, double distance) {
                least = distance;
                offset = along(there, points_[position], -1);
            });
        });
        // The wall between the points may be a little nearer.
        const double distance = std::sqrt(std::max(least * least - device::patch_radius * device::patch_radius, 0.0));
        const double sign = is_free(x) ? 1 : -1;
        return {sign * distance, least > 0 ? along({}, offset, sign / least) : Vector{1, 0, 0}};
    }

private:
    const Grid& grid_;
    std::vector<InitialShape> channels_;
    std::vector<InitialShape> solids_;
    device::Region region_;
    std::vector<Vector> points_;
    device::PointTree tree_;
    double free_share_ = 0;
};

bool keeps_gap(const Grid& grid, const Obstacles& obstacles, const Sphere& sphere, double gap) {
    const Vector center = along({}, along(sphere.center, grid.origin(), -1), 1 / grid.spacing());
    return obstacles.contact(center).gap * grid.spacing() >= sphere.radius + gap;
}

} // namespace

void avoid_obstacles(const Grid& grid, Pipeline& pipeline, const ShapesOf& shapes_of) {
    if (pipeline.random_groups.empty()) {
        return;
    }
    const std::vector<InitialShape> droplets = shapes_of(pipeline.droplets);
    std::vector<InitialShape> solids = shapes_of(pipeline.device.solids);
    std::optional<WallCloud> walls;
    std::size_t passed = 0;
    bool has_moved = false;
    for (const auto& [packing, first, where] : pipeline.random_groups) {
        for (; passed < first; ++passed) {
            if (std::holds_alternative<PluginUse>(pipeline.droplets[passed].shape)) {
                solids.push_back(droplets[passed]);
                walls.reset();
            }
        }
        if (!walls) {
            walls.emplace(grid, shapes_of(pipeline.device.channels), solids);
        }
        const std::span group = std::span(pipeline.droplets).subspan(first, static_cast<std::size_t>(packing.count));
        has_moved = has_moved || std::ranges::any_of(group, [&, gap = packing.min_gap](const DropletEntry& droplet) {
                        return !keeps_gap(grid, *walls, std::get<Sphere>(droplet.shape), gap);
                    });
        if (!has_moved) {
            continue;
        }
        try {
            const std::vector<Sphere> spheres =
                pack(packing, pipeline.problem, std::span(pipeline.droplets).first(first), &*walls);
            for (std::size_t n = 0; n < spheres.size(); ++n) {
                group[n].shape = spheres[n];
            }
        } catch (const InputError& error) {
            throw InputError(where + ": " + error.what());
        }
    }
}

} // namespace meniscus
