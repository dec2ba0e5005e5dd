/// In a film under a cell or so thick, the sharp step H gives way to a smoothed one.
#include <meniscus/numerics/detail/film_faces.hpp>

#include <meniscus/numerics/films.hpp>
#include <meniscus/numerics/wetting.hpp>

namespace meniscus::numerics::detail {
namespace {

/// The film, in cells, from which on H is sharp. In one that is a cell thinner, it is fully smoothed.
constexpr double thick_film = 1.5;
/// It keeps round-off from deciding about a wall that lies along the grid.
constexpr double aligned_margin = 0.001;

/// The smoothed H less the sharp one, at a distance in cells from a droplet's surface and in a film of some thickness.
double smoothing(double distance, double thickness) {
    const double x = std::clamp(distance, -1.0, 1.0);
    const double smoothed = 0.5 + x * (0.75 - 0.25 * x * x);
    return std::clamp(thick_film - thickness, 0.0, 1.0) * (smoothed - (x < 0 ? 0 : 1));
}

/// The same in a cell beside a solid that lies at a tilt to the grid, and that the droplet does not wet. There H is the
/// ambient film's share of the cell. With a sharp H the steps of the wall would dimple a film under half a cell thick,
/// which has no tension to keep it smooth. Along the grid the sharp one drives the weaker currents.
double smoothing_at_solid(const Grid& grid, const LevelSets& level_sets, const Patch& patch, const Cell& cell) {
    const Device& device = *grid.device();
    const double d = std::max(device.distance.at(cell) / grid.spacing(), 0.5);
    if (d > 1 - 3 * aligned_margin || contact_angle(level_sets, patch.droplet, device.wall_near(cell)) < 180) {
        return 0;
    }
    const Vector n = device.normal(grid, cell);
    const double tilt =
        std::clamp(8 * (std::abs(n[0]) + std::abs(n[1]) + std::abs(n[2]) - (1 + aligned_margin)), 0.0, 1.0);
    const double phi = tilt > 0 ? extrapolated_off_solids(grid, patch, cell) / grid.spacing() : 0;
    return tilt * (std::clamp((phi + d) / (d + 0.5), 0.0, 1.0) - (phi < 0 ? 0 : 1));
}

void add_faces_at_solids(const Grid& grid, const LevelSets& level_sets, const Patch& patch, FilmFaces& films) {
    const Box cells = level_sets.bounds(patch, 2);
    if (cells.empty()) {
        return;
    }
    std::map<Index, double> changes;
    for_each_in(Box{cells.low, cells.grown(1, grid.dimension()).high}, [&](const Cell& cell) {
        const bool is_near =
            std::abs(grid.device()->distance.at(cell)) < grid.spacing() && patch.phi.at(cell) < 2 * grid.spacing();
        if (const double change = is_near ? smoothing_at_solid(grid, level_sets, patch, cell) : 0; change != 0) {
            changes[patch.layout().index(cell)] = change;
        }
    });
    const auto add = [&](Index i, int axis, double dH) {
        const Cell cell = patch.layout().cell(i);
        if (cells.contains(cell) && grid.inner_faces(axis).contains(cell)) {
            films.faces.push_back({i, grid.index(cell), axis});
            films.differences.push_back(dH);
        }
    };
    for (const auto& [i, change] : changes) {
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            add(i, axis, -change);
            add(i - patch.strides()[axis], axis, change);
        }
    }
}

} // namespace

void find_film_faces(const Grid& grid, const LevelSets& level_sets, std::vector<FilmFaces>& by_patch) {
    const std::span<const Patch> patches = level_sets.patches();
    by_patch.resize(patches.size());
    for (FilmFaces& films : by_patch) {
        films.faces.clear();
        films.differences.clear();
    }

    for (std::size_t patch = 0; patch < patches.size() && solids_of(grid) != nullptr; ++patch) {
        add_faces_at_solids(grid, level_sets, patches[patch], by_patch[patch]);
    }
    const double per_length = 1 / grid.spacing();
    const auto add_face = [&](const FilmCell& cell, int axis) {
        const double low = (cell.phi[0].here() + cell.phi[1].here()) * per_length;
        const double high = (cell.phi[0].above(axis) + cell.phi[1].above(axis)) * per_length;
        for (int surface = 0; surface < 2 && std::min(low, high) < thick_film; ++surface) {
            const Distance& phi = cell.phi[surface];
            const double dH = smoothing(phi.above(axis) * per_length, high) - smoothing(phi.here() * per_length, low);
            if (dH != 0) {
                const int patch = cell.patches[surface];
                by_patch[patch].faces.push_back({phi.at - patches[patch].phi.data(), cell.grid_index, axis});
                by_patch[patch].differences.push_back(dH);
            }
        }
    };
    // This covers the cells below those faces, with half a cell to spare.
    const double reach = (thick_film + 2.5) * grid.spacing();
    const Films films(grid, level_sets, {.gap = thick_film * grid.spacing(), .distance = reach});
    films.for_each(reach, [&, dimension = grid.dimension()](std::span<const FilmCell> cells) {
        for (const FilmCell& cell : cells) {
            for (int axis = 0; axis < dimension; ++axis) {
                add_face(cell, axis);
            }
        }
    });
}

} // namespace meniscus::numerics::detail
