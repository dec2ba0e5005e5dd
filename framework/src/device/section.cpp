#include "device/section.hpp"

#include "device/cut_faces.hpp"

#include <meniscus/connected_components.hpp>

#include <numeric>

namespace meniscus::device {
namespace {

/// In cells. No distance from a rim counts beyond this.
constexpr double rim_range = 6;

/// Calls `body(side, next)` for a cell's neighbours along a side of the box. `next` is nothing beyond another side.
template <class Body>
void for_each_beside(const Grid& grid, int side, const Cell& cell, Body body) {
    for (int other = 0; other < 2 * grid.dimension(); ++other) {
        const int axis = other / 2;
        const int count = grid.whole().high[axis];
        Cell next = cell;
        next[axis] += 2 * (other % 2) - 1;
        next[axis] = grid.periodic(axis) ? (next[axis] + count) % count : next[axis];
        if (axis != side / 2) {
            body(other, grid.whole().contains(next) ? std::optional(next) : std::nullopt);
        }
    }
}

std::span<double> values_of(ScalarField& plane) {
    return {plane.data(), static_cast<std::size_t>(plane.layout().box().cells())};
}

/// In cells, from the box's no-slip walls that meet a side.
double from_box_walls(const Grid& grid, int side, const Cell& cell) {
    double least = rim_range;
    for (int other = 0; other < 2 * grid.dimension(); ++other) {
        const int axis = other / 2;
        if (axis != side / 2 && grid.side(axis, other % 2) == SideType::no_slip) {
            least = std::min(least, other % 2 == 0 ? cell[axis] + 0.5 : grid.whole().high[axis] - cell[axis] - 0.5);
        }
    }
    return least;
}

} // namespace

Section cut_section(const Grid& grid, const Device& device, const WallPoints* points, int side,
                    const std::optional<Expression>& inside) {
    const int axis = side / 2;
    const double h = grid.spacing();
    const InitialShape formula{[&](const Vector& x) { return inside.value()(x); }, {}};
    const auto from_rim = [&](const Vector& x) {
        return inside ? std::clamp(-estimated_distance(grid, formula, x) / h, -rim_range, rim_range) : rim_range;
    };
    const Layout plane(side_layer(grid, side), grid.dimension(), 0);
    Section section{ScalarField(plane), ScalarField(plane), ScalarField(plane), ScalarField(plane)};
    ScalarField height(plane);
    ScalarField depth(plane);
    ScalarField slip(plane);
    for_each_in(intersection(plane.box(), grid.local()), [&](const Cell& cell) {
        const auto distance = [&](const Vector& x) {
            const auto wall = points != nullptr ? points->nearest(x, rim_range * h) : std::nullopt;
            const bool is_solid = points != nullptr && !points->is_fluid(cell);
            return std::min(from_rim(x), wall ? wall->distance / h : (is_solid ? -rim_range : rim_range));
        };
        const Cell face = face_on_side(cell, side);
        const Vector center = grid.face(face, axis);
        const FaceMeans means = face_means(grid, center, axis, distance);
        const double open = device.aperture[axis].at(face);
        section.aperture.at(cell) = open > 0 && means.aperture > 0.4987 * open ? means.aperture : 0;
        section.rim.at(cell) = -h * std::min(distance(center), from_box_walls(grid, side, cell));
        height.at(cell) = means.height;
        depth.at(cell) = means.depth;
        const bool is_at_solid = points != nullptr && from_rim(center) > distance(center);
        slip.at(cell) = is_at_solid ? device.surface(device.wall_near(cell)).slip_length / h : 0;
    });
    for (ScalarField* field : {&section.aperture, &section.rim, &height, &depth, &slip}) {
        grid.ranks().sum(values_of(*field));
    }

    for_each_in(plane.box(), [&](const Cell& cell) {
        const double a = section.aperture.at(cell);
        const double b = slip.at(cell);
        double of_solids = 0;
        double of_box = 0;
        for_each_beside(grid, side, cell, [&](int other, const std::optional<Cell>& next) {
            of_solids += next ? depth.at(*next) - depth.at(cell) + b * (section.aperture.at(*next) - a) : 0;
            of_box += next ? 0 : 1 - grid.reflection(other / 2, other % 2);
        });
        const double of_rim = a > 0 ? of_solids / (height.at(cell) + b * a + 1e-6) : 0;
        section.drag.at(cell) = of_box + (b > 0 ? of_rim : std::max(of_rim, 0.0));
        section.area += a * grid.cell_volume() / h;
    });
    return section;
}

// Conjugate gradients on -L u + drag u = 1, scaled by the diagonal. A tiny drag everywhere makes the profile uniform
// where there is no wall.
void find_profile(const Grid& grid, int side, Section& section) {
    const Layout& plane = section.aperture.layout();
    const double tiny = 1e-6 / std::pow(std::ranges::max(grid.whole().high), 2);
    std::vector<Cell> cells;
    for_each_in(plane.box(), [&](const Cell& cell) { section.aperture.at(cell) > 0 ? cells.push_back(cell) : void(); });
    ScalarField& u = section.profile;
    ScalarField residual(plane);
    ScalarField direction(plane);
    ScalarField image(plane);
    const auto scaled = [&](const Cell& cell) { return residual.at(cell) / (4 + std::abs(section.drag.at(cell))); };
    const auto sum = [&](auto term) {
        return std::transform_reduce(cells.begin(), cells.end(), 0.0, std::plus(), term);
    };
    double energy = sum([&](const Cell& cell) {
        residual.at(cell) = 1;
        return direction.at(cell) = scaled(cell);
    });
    const double target = 1e-20 * energy;
    for (std::size_t iteration = 0; energy > target && iteration < 100 + cells.size(); ++iteration) {
        const double alpha = energy / sum([&](const Cell& cell) {
                                 double value = (section.drag.at(cell) + tiny) * direction.at(cell);
                                 for_each_beside(grid, side, cell, [&](int, const std::optional<Cell>& next) {
                                     value += next ? direction.at(cell) - direction.at(*next) : 0;
                                 });
                                 return direction.at(cell) * (image.at(cell) = value);
                             });
        const double previous = std::exchange(energy, sum([&](const Cell& cell) {
                                                  u.at(cell) += alpha * direction.at(cell);
                                                  residual.at(cell) -= alpha * image.at(cell);
                                                  return residual.at(cell) * scaled(cell);
                                              }));
        for (const Cell& cell : cells) {
            direction.at(cell) = scaled(cell) + energy / previous * direction.at(cell);
        }
    }
    const double rate = sum([&](const Cell& cell) { return u.at(cell); }) * grid.cell_volume() / grid.spacing();
    for (const Cell& cell : cells) {
        u.at(cell) /= rate;
    }
}

int count_parts(const Grid& grid, int side, const Section& section) {
    const Layout& plane = section.aperture.layout();
    DisjointSets sets(static_cast<std::size_t>(plane.box().cells()));
    const auto root = [&](const Cell& cell) { return sets.root(plane.index(cell)); };
    int parts = 0;
    for_each_in(plane.box(), [&](const Cell& cell) {
        parts += section.aperture.at(cell) > 0 ? 1 : 0;
        for_each_beside(grid, side, cell, [&](int, const std::optional<Cell>& next) {
            if (next && section.aperture.at(cell) * section.aperture.at(*next) > 0 && root(cell) != root(*next)) {
                sets.join(root(cell), root(*next));
                --parts;
            }
        });
    });
    return parts;
}

} // namespace meniscus::device
