#include "command/setup_picture.hpp"

#include "core/world.hpp"
#include "report/picture.hpp"

namespace meniscus {
namespace {

constexpr int setup_pixels = 1200;

/// The middle one of those with the most fluid. Without solids, that of the box.
int fullest_plane(const Grid& grid, const Device* device) {
    std::vector<double> counts(static_cast<std::size_t>(grid.whole().high[2]));
    if (device != nullptr) {
        for_each_in(grid.local(), [&](const Cell& cell) { counts[cell[2]] += device->distance.at(cell) > 0 ? 1 : 0; });
    }
    grid.ranks().sum(counts);
    // With solids in open fluid, the plane that cuts the most of them shows more.
    const bool is_open = std::ranges::min(counts) > 0.5 * static_cast<double>(grid.whole().layer(2, 0).cells());
    const double best = is_open ? std::ranges::min(counts) : std::ranges::max(counts);
    std::vector<int> planes;
    for (int k = 0; k < std::ssize(counts); ++k) {
        if (counts[k] == best) {
            planes.push_back(k);
        }
    }
    return planes[planes.size() / 2];
}

} // namespace

std::string draw_setup(const Simulation& simulation) {
    detail::World& world = simulation.world();
    const Grid& grid = world.grid;
    const Device* const device = world.device.distance.data() != nullptr ? &world.device : nullptr;
    const Box plane = grid.whole().layer(2, fullest_plane(grid, device));
    const Layout dense(plane, grid.dimension(), 0);
    // `fill(box, set)` calls `set(cell, component, value)` for cells of this rank. Other ranks may only lower a value.
    const auto gathered = [&]<class T>(T /*type*/, int components, double usual, auto fill) {
        std::vector<double> values(static_cast<std::size_t>(plane.cells() * components), usual);
        fill(intersection(plane, grid.local()), [&](const Cell& cell, int component, double value) {
            double& least = values[static_cast<std::size_t>(dense.index(cell) * components + component)];
            least = std::min(least, value);
        });
        grid.ranks().min(values);
        return report::Lattice<T>{{plane.extent(0), plane.extent(1), 1}, components, {values.begin(), values.end()}};
    };

    report::Scene scene;
    constexpr double any = std::numeric_limits<float>::max();
    if (device != nullptr) {
        scene.solid = gathered(float{}, 1, any, [&](const Box& box, auto set) {
            for_each_in(box, [&](const Cell& cell) { set(cell, 0, device->distance.at(cell) / grid.spacing()); });
        });
    }
    if (!world.started) {
        return report::draw_plane(scene, 1, setup_pixels).png();
    }
    const LevelSets& level_sets = *world.data(fields::level_set);
    const auto of_patches = [&](auto value) {
        return [&, value](const Box& box, auto set) {
            for (const Patch& patch : level_sets.patches()) {
                for_each_in(intersection(box, patch.box()),
                            [&](const Cell& cell) { set(cell, 0, value(patch, patch.phi.at(cell))); });
            }
        };
    };
    scene.phi = gathered(float{}, 1, level_sets.band() / grid.spacing(),
                         of_patches([&](const Patch&, double phi) { return phi / grid.spacing(); }));
    const int none = level_sets.count();
    scene.droplet = gathered(
        int{}, 1, none, of_patches([&](const Patch& patch, double phi) { return phi < 0 ? patch.droplet : none; }));
    std::ranges::replace(scene.droplet.values, none, -1);
    if (const VectorField* const u = world.data(fields::velocity)) {
        scene.velocity = gathered(float{}, 3, any, [&](const Box& box, auto set) {
            for_each_in(box, [&](const Cell& cell) {
                for (int c = 0; c < 3; ++c) {
                    set(cell, c, c < grid.dimension() ? face_mean((*u)[c], grid.index(cell), -grid.strides()[c]) : 0);
                }
            });
        });
    }
    return report::draw_plane(scene, report::peak_speed(scene), setup_pixels).png();
}

} // namespace meniscus
