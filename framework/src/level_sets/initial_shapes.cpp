#include "level_sets/initial_shapes.hpp"

#include <meniscus/numerics/redistance.hpp>

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace meniscus {
namespace {

/// Diameters in cells: below the first a droplet is refused, and below the second it gets a warning.
constexpr double least_diameter = 3;
constexpr double resolved_diameter = 8;

/// Droplets may start in contact, so an overlap counts from this fraction of a cell.
constexpr double overlap_tolerance = 0.05;

class ShapeOf {
public:
    ShapeOf(int dimension, const ShapeMaker& make_shape, const DropletEntry& entry)
        : dimension_(dimension), make_shape_(&make_shape), entry_(&entry) {}

    InitialShape operator()(const Sphere& sphere) const {
        const auto distance = [sphere](const Vector& x) {
            const Vector& c = sphere.center;
            return std::sqrt(square(x[0] - c[0]) + square(x[1] - c[1]) + square(x[2] - c[2])) - sphere.radius;
        };
        return {distance, around(sphere.center, {sphere.radius, sphere.radius, sphere.radius}), true, entry_};
    }

    InitialShape operator()(const Ellipsoid& ellipsoid) const {
        const auto level = [ellipsoid, dimension = dimension_](const Vector& x) {
            double sum = 0;
            for (int axis = 0; axis < dimension; ++axis) {
                sum += square((x[axis] - ellipsoid.center[axis]) / ellipsoid.radii[axis]);
            }
            return std::sqrt(sum) - 1;
        };
        return {level, around(ellipsoid.center, ellipsoid.radii), false, entry_};
    }

    InitialShape operator()(const ImplicitShape& shape) const {
        return {[level = shape.level](const Vector& x) { return level(x); }, std::nullopt, !shape.redistance, entry_};
    }

    InitialShape operator()(const PluginUse& /*plugin*/) const {
        const std::shared_ptr<const Shape> shape = (*make_shape_)(*entry_);
        return {[shape](const Vector& x) { return shape->level(x); }, shape->corners(), false, entry_};
    }

private:
    static double square(double x) { return x * x; }

    static std::array<Vector, 2> around(const Vector& c, const Vector& r) {
        return {Vector{c[0] - r[0], c[1] - r[1], c[2] - r[2]}, Vector{c[0] + r[0], c[1] + r[1], c[2] + r[2]}};
    }

    int dimension_;
    const ShapeMaker* make_shape_;
    const DropletEntry* entry_;
};

[[noreturn]] void refuse(const std::vector<InitialShape>& shapes, std::size_t droplet, const std::string& fault) {
    throw InputError(fmt::format("{}: droplet {} {}", shapes[droplet].entry->where, droplet, fault));
}

void check_place(const Grid& grid, const std::vector<InitialShape>& shapes, std::size_t droplet, bool single) {
    const auto& corners = shapes[droplet].corners;
    for (int axis = 0; corners && axis < grid.dimension(); ++axis) {
        const double low = (*corners)[0][axis] - grid.origin()[axis];
        const double high = (*corners)[1][axis] - grid.origin()[axis];
        const double length = grid.whole().high[axis] * grid.spacing();
        if (high <= 0 || low >= length) {
            refuse(shapes, droplet, fmt::format("lies wholly outside the box along {}.", "xyz"[axis]));
        }
        if (!single && grid.periodic(axis) && high - low > length) {
            refuse(shapes, droplet,
                   fmt::format("is longer than the periodic box along {}, so it overlaps itself.", "xyz"[axis]));
        }
    }
}

/// f / |grad f|, which is the distance from f = 0 to first order, whatever the scale of f.
double estimated_distance(const Grid& grid, const InitialShape& shape, const Vector& x) {
    const double f = shape.level(x);
    if (shape.is_distance || f == 0) {
        return f;
    }
    const double step = 0.25 * grid.spacing();
    double slope = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        Vector ahead = x;
        Vector behind = x;
        ahead[axis] += step;
        behind[axis] -= step;
        slope = std::hypot(slope, (shape.level(ahead) - shape.level(behind)) / (2 * step));
    }
    // Where f is flat, as a step function is, only its sign is known.
    return slope > 0 ? f / slope : f * std::numeric_limits<double>::infinity();
}

/// Evaluates the shapes, and counts the cells inside each.
std::vector<double> evaluate(LevelSets& level_sets, const std::vector<InitialShape>& shapes) {
    const Grid& grid = level_sets.store().grid();
    const double band = level_sets.band();
    std::vector<double> inside(shapes.size(), 0.0);
    for (Patch& patch : level_sets.patches()) {
        for_each_in(patch.box(), [&](const Cell& cell) {
            const double distance = estimated_distance(grid, shapes[patch.droplet], grid.center(patch.unwrapped(cell)));
            patch.phi.at(cell) = std::clamp(distance, -band, band);
            inside[patch.droplet] += std::isnan(distance) ? distance : static_cast<double>(distance < 0);
        });
    }
    grid.ranks().sum(inside);
    return inside;
}

void check_sizes(const LevelSets& level_sets, const std::vector<InitialShape>& shapes,
                 const std::vector<double>& inside, std::vector<std::string>& warnings) {
    const Grid& grid = level_sets.store().grid();
    const std::vector<Window> windows = gather_windows(level_sets);
    std::vector<std::pair<double, std::size_t>> coarse;
    for (std::size_t droplet = 0; droplet < shapes.size(); ++droplet) {
        if (std::isnan(inside[droplet])) {
            refuse(shapes, droplet, "has a shape whose formula is not a number in part of the box.");
        }
        if (inside[droplet] == 0) {
            refuse(shapes, droplet, "holds no cell: it lies outside the box, or is too small for the grid.");
        }
        // A droplet on a side of the box is half of a larger one.
        double cells = inside[droplet];
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            cells *= windows[droplet].attached_to(axis, 0) || windows[droplet].attached_to(axis, 1) ? 2 : 1;
        }
        const double diameter =
            grid.dimension() == 2 ? std::sqrt(4 * cells / std::numbers::pi) : std::cbrt(6 * cells / std::numbers::pi);
        if (diameter < least_diameter) {
            refuse(shapes, droplet,
                   fmt::format("is too small for the grid: it is {:.1f} cells across, and needs at least {}.", diameter,
                               least_diameter));
        }
        if (std::round(diameter) < resolved_diameter) {
            coarse.emplace_back(diameter, droplet);
        }
    }
    if (!coarse.empty()) {
        const auto [diameter, droplet] = std::ranges::min(coarse);
        warnings.push_back(
            fmt::format("{} droplet(s) are poorly resolved: droplet {} is {:.1f} cells across. Curvature "
                        "needs at least {}, and is good from 16.",
                        coarse.size(), droplet, diameter, resolved_diameter));
    }
}

/// Whether a formula says inside on one periodic side of the box, and outside on the other.
bool is_cut_off(const Grid& grid, const InitialShape& shape) {
    double mismatches = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const Box side = grid.periodic(axis) ? intersection(grid.whole().layer(axis, 0), grid.local()) : Box{};
        for_each_in(side, [&](const Cell& cell) {
            Vector x = grid.center(cell);
            x[axis] = grid.origin()[axis];
            const double low = estimated_distance(grid, shape, x);
            x[axis] += grid.whole().high[axis] * grid.spacing();
            const double high = estimated_distance(grid, shape, x);
            mismatches +=
                std::min(low, high) < -0.5 * grid.spacing() && std::max(low, high) > 0.5 * grid.spacing() ? 1 : 0;
        });
    }
    return grid.ranks().max(mismatches) > 0;
}

/// What may surprise the user about how a droplet meets the sides of the box.
std::string doubt_about(const Grid& grid, const InitialShape& shape, const Window& window, bool single) {
    if (!shape.corners) {
        return is_cut_off(grid, shape) ? "is cut off at a periodic side: its formula is evaluated in the box alone, so "
                                         "it must be periodic itself"
                                       : "";
    }
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        for (int end = 0; end < 2; ++end) {
            if (grid.side(axis, end) == SideType::inflow && window.attached_to(axis, end)) {
                return "starts on an inflow, which will feed it without end";
            }
        }
        if (!single && grid.periodic(axis) && window.inside.extent(axis) > grid.whole().high[axis] - image_clearance) {
            return fmt::format("is within {} cells of its own periodic image along {}, and may merge with it",
                               image_clearance, "xyz"[axis]);
        }
    }
    return {};
}

void check_overlaps(const LevelSets& level_sets, const std::vector<InitialShape>& shapes) {
    const Grid& grid = level_sets.store().grid();
    const Neighbours& neighbours = level_sets.store().neighbours(grid.spacing());
    std::vector<double> gaps(neighbours.pairs.size(), 0.0);
    for (const Encounter& encounter : neighbours.encounters) {
        const ScalarField& first = level_sets.patches()[encounter.first].phi;
        const ScalarField& second = level_sets.patches()[encounter.second].phi;
        double& gap = gaps[encounter.pair];
        for_each_in(encounter.box, [&](const Cell& cell) {
            // Further out, a distance that is clamped could make a false overlap.
            if (std::max(first.at(cell), second.at(cell)) < grid.spacing()) {
                gap = std::min(gap, first.at(cell) + second.at(cell));
            }
        });
    }
    level_sets.reduce(neighbours.pairs, gaps, Reduction::min);

    // Every rank must refuse the same pair: the first.
    std::vector<double> mine;
    if (const auto gap = std::ranges::find_if(gaps, [&](double g) { return g < -overlap_tolerance * grid.spacing(); });
        gap != gaps.end()) {
        const Pair& pair = neighbours.pairs[gap - gaps.begin()];
        mine = {static_cast<double>(pair[0]), static_cast<double>(pair[1]), -*gap};
    }
    const std::vector<double> all = grid.ranks().join(mine);
    std::set<std::array<double, 3>> overlaps;
    for (std::size_t n = 0; n < all.size(); n += 3) {
        overlaps.insert({all[n], all[n + 1], all[n + 2]});
    }
    if (!overlaps.empty()) {
        const auto [first, second, depth] = *overlaps.begin();
        refuse(shapes, static_cast<std::size_t>(second),
               fmt::format("overlaps droplet {:.0f} by {:.3g}. Move them apart, or let them merge with "
                           "'level_sets: single'.",
                           first, depth));
    }
}

/// The union of the droplets. Every plane of symmetry mirrors it, as its parts would merge with their images.
LevelSets merged(const LevelSets& droplets) {
    const Grid& grid = droplets.store().grid();
    LevelSets all(
        std::make_unique<LevelSets::Store>(grid, droplets.store().options(), std::vector{Window{grid.whole(), {}}}));
    for (Patch& target : all.patches()) {
        for (const Patch& source : droplets.patches()) {
            for_each_in(intersection(source.box(), target.box()), [&](const Cell& cell) {
                target.phi.at(cell) = std::min(target.phi.at(cell), source.phi.at(cell));
            });
        }
    }
    unsigned planes = 0;
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        planes |= grid.side(side / 2, side % 2) == SideType::slip ? 1U << side : 0U;
    }
    all.store().attach(planes);
    all.refit();
    return all;
}

} // namespace

std::vector<InitialShape> initial_shapes(const Pipeline& pipeline, const ShapeMaker& make_shape) {
    std::vector<InitialShape> shapes;
    shapes.reserve(pipeline.droplets.size());
    for (const DropletEntry& entry : pipeline.droplets) {
        shapes.push_back(std::visit(ShapeOf(pipeline.problem.dimension, make_shape, entry), entry.shape));
    }
    return shapes;
}

Box first_window(const Grid& grid, const InitialShape& shape, double band) {
    if (!shape.corners) {
        return grid.whole();
    }
    Box cells = grid.whole();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double count = grid.whole().high[axis];
        const auto place = [&](int corner) {
            return std::clamp(((*shape.corners)[corner][axis] - grid.origin()[axis]) / grid.spacing(), -count,
                              2 * count);
        };
        cells.low[axis] = static_cast<int>(std::lround(place(0) - 0.01));
        cells.high[axis] = static_cast<int>(std::lround(place(1) + 0.01));
    }
    const int room = static_cast<int>(std::ceil(band / grid.spacing() - 0.01)) + 1;
    return fit_window(grid, cells.grown(room, grid.dimension()), cells);
}

LevelSets make_level_sets(const Grid& grid, const std::vector<InitialShape>& shapes, bool single,
                          const LevelSets::Store::Options& options, std::vector<std::string>& warnings) {
    std::vector<Window> windows;
    std::set<int> estimated;
    for (std::size_t droplet = 0; droplet < shapes.size(); ++droplet) {
        check_place(grid, shapes, droplet, single);
        windows.push_back({first_window(grid, shapes[droplet], options.band), {}});
        if (!shapes[droplet].is_distance) {
            estimated.insert(static_cast<int>(droplet));
        }
    }
    LevelSets level_sets(std::make_unique<LevelSets::Store>(grid, options, windows));
    const std::vector<double> inside = evaluate(level_sets, shapes);
    level_sets.store().attach(0);
    check_sizes(level_sets, shapes, inside, warnings);
    level_sets.refit();
    if (!estimated.empty()) {
        numerics::redistance(grid, level_sets, estimated);
    }

    windows = gather_windows(level_sets);
    for (int droplet = 0; droplet < level_sets.count(); ++droplet) {
        if (const std::string doubt = doubt_about(grid, shapes[droplet], windows[droplet], single); !doubt.empty()) {
            warnings.push_back(fmt::format("{}: droplet {} {}.", shapes[droplet].entry->where, droplet, doubt));
        }
    }

    if (single && !shapes.empty()) {
        return merged(level_sets);
    }
    check_overlaps(level_sets, shapes);
    return level_sets;
}

} // namespace meniscus
