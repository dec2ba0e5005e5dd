#include "device/normal_lines.hpp"

#include "device/wall_points.hpp"

#include <map>

namespace meniscus::device {
namespace {

// In cells. Walls often lie at round numbers of cells, so each margin keeps its threshold away from those.
/// The depth to which a level set is continued.
constexpr double depth_margin = 0.37;
constexpr double ghost_depth = 4 + depth_margin;
/// How far from the wall the two points may lie, and how far a better stencil is sought.
constexpr double point_margin = 0.1;
constexpr double highest_point = 4.5 + point_margin;
constexpr double stencil_margin = 0.07;
constexpr double highest_stencil = stencil_height + 1 - stencil_margin;
/// Heights that agree to a thousandth are one.
constexpr double rounding_margin = 0.13;

class LineMaker {
public:
    LineMaker(const Grid& grid, const Device& device, const Cell& ghost, const Vector& normal)
        : grid_(grid), device_(device), ghost_(ghost), normal_(normal) {
        // The bias keeps round-off from choosing on a diagonal.
        for (int axis = 1; axis < grid.dimension(); ++axis) {
            axis_ = std::abs(normal[axis]) > std::abs(normal[axis_]) + 1e-4 ? axis : axis_;
        }
    }

    [[nodiscard]] NormalLine make() const {
        const double depth = -device_.distance.at(ghost_) / grid_.spacing();
        const Vector foot = along(grid_.center(ghost_), normal_, depth * grid_.spacing());
        NormalLine line{{}, {}, {}, foot, normal_, device_.wall_near(ghost_)};
        line.hessian = hessian_at(nearest(along({}, normal_, depth)));
        std::size_t found = 0;
        for (int plane = 1; plane <= line_reach && normal_[axis_] != 0; ++plane) {
            const double run = plane / std::abs(normal_[axis_]);
            const Vector offset = along({}, normal_, run);
            // Beyond the middle of a gap the line belongs to the other wall.
            if (run - depth > (found == 2 && line.stencil ? highest_stencil : highest_point)) {
                break;
            }
            if (std::vector<NormalLine::Term> terms = terms_at(offset); !terms.empty() && found < 2) {
                line.points.at(found) = std::move(terms);
                line.heights.at(found++) = run - depth;
            }
            if (const Stencil stencil = stencil_at(grid_, nearest(offset)); found == 2 && is_usable(stencil)) {
                line.stencil = stencil;
            }
        }
        if (found == 0) {
            take_nearest_cell(line);
        }
        return line;
    }

private:
    [[nodiscard]] Cell nearest(const Vector& offset) const {
        const auto step = [&](int axis) { return static_cast<int>(std::lround(offset[axis] * (1 - 1e-4))); };
        return {ghost_[0] + step(0), ghost_[1] + step(1), ghost_[2] + step(2)};
    }

    /// Over two cells, which evens out the error of the distance.
    [[nodiscard]] std::array<Vector, 3> hessian_at(const Cell& cell) const {
        const double* const d = &device_.distance.at(cell);
        const Strides& s = device_.distance.layout().strides();
        std::array<Vector, 3> hessian{};
        for (int a = 0; a < grid_.dimension(); ++a) {
            for (int b = 0; b < grid_.dimension(); ++b) {
                hessian[a][b] =
                    (d[s[a] + s[b]] - d[s[a] - s[b]] - d[s[b] - s[a]] + d[-s[a] - s[b]]) / (4 * grid_.spacing());
            }
        }
        return hessian;
    }

    [[nodiscard]] bool is_usable(const Cell& cell) const {
        bool usable = true;
        for (int axis = 0; axis < 3; ++axis) {
            usable = usable && std::abs(cell[axis] - ghost_[axis]) <= line_reach &&
                     (grid_.periodic(axis) || (cell[axis] >= 0 && cell[axis] < grid_.whole().high[axis]));
        }
        return usable && device_.distance.at(cell) > 0;
    }

    [[nodiscard]] bool is_usable(const Stencil& stencil) const {
        bool usable = is_usable(stencil.center);
        for (int side = 0; side < 2 * grid_.dimension(); ++side) {
            Cell next = stencil.center;
            next[side / 2] += (2 * (side % 2) - 1) * stencil.steps[side / 2][side % 2];
            usable = usable && is_usable(next);
        }
        return usable;
    }

    /// Quadratic interpolation in the plane, around the nearest cell or else one further from the wall.
    [[nodiscard]] std::vector<NormalLine::Term> terms_at(const Vector& offset) const {
        Cell middle = nearest(offset);
        std::vector<NormalLine::Term> terms = terms_around(middle, offset);
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            const double at = ghost_[axis] + offset[axis];
            const double outwards = normal_[axis] > 0 ? std::ceil(at - 1e-4) : std::floor(at + 1e-4);
            middle[axis] = static_cast<int>(outwards);
        }
        return terms.empty() ? terms_around(middle, offset) : terms;
    }

    [[nodiscard]] std::vector<NormalLine::Term> terms_around(const Cell& middle, const Vector& offset) const {
        std::vector<NormalLine::Term> terms;
        bool usable = true;
        for_each_in(Box{{}, {1, 1, 1}}.grown(1, grid_.dimension()), [&](const Cell& step) {
            NormalLine::Term term{middle, 1};
            for (int axis = 0; axis < grid_.dimension(); ++axis) {
                const double exact = ghost_[axis] + offset[axis] - middle[axis];
                const double x = std::abs(exact) < 1e-4 ? 0 : exact;
                term.cell[axis] += step[axis];
                term.weight *= step[axis] == 0 ? 1 - x * x : 0.5 * x * (x + step[axis]);
            }
            if (std::abs(term.weight) > 1e-9) {
                usable = usable && is_usable(term.cell);
                terms.push_back(term);
            }
        });
        return usable ? terms : std::vector<NormalLine::Term>{};
    }

    /// Where the normal line finds no room, as in the middle of a thin wall or in a sharp notch.
    void take_nearest_cell(NormalLine& line) const {
        int least = std::numeric_limits<int>::max();
        for_each_in(Box{{}, {1, 1, 1}}.grown(2, grid_.dimension()), [&](const Cell& step) {
            const Cell cell{ghost_[0] + step[0], ghost_[1] + step[1], ghost_[2] + step[2]};
            const int square = step[0] * step[0] + step[1] * step[1] + step[2] * step[2];
            if (square <= least && is_usable(cell)) {
                line.points[0].resize(square < std::exchange(least, square) ? 0 : line.points[0].size());
                line.points[0].push_back({cell, 1});
            }
        });
        for (NormalLine::Term& term : line.points[0]) {
            term.weight /= static_cast<double>(line.points[0].size());
            line.heights[0] += term.weight * device_.distance.at(term.cell) / grid_.spacing();
        }
    }

    const Grid& grid_;
    const Device& device_;
    Cell ghost_;
    Vector normal_;
    int axis_ = 0;
};

} // namespace

NormalLines find_normal_lines(const Grid& grid, const Device& device, const WallPoints& points) {
    const double h = grid.spacing();
    NormalLines lines{{}, ScalarField(grid.layout())};
    // Under a wall that lies along the grid, the ghost cells share a line: that of their points' cells.
    std::map<std::tuple<Cell, Cell, long, int, Cell>, std::size_t> shared;
    for_each_in(grid.local(), [&](const Cell& cell) {
        const double distance = device.distance.at(cell);
        const auto wall = distance <= 0 && distance > -ghost_depth * h
                              ? points.nearest(grid.center(cell), (ghost_depth + 1) * h)
                              : std::nullopt;
        NormalLine line =
            wall ? LineMaker(grid, device, cell, points.normal_at_foot(grid.center(cell), *wall)).make() : NormalLine{};
        const auto& [first, second] = line.points;
        if (first.empty()) {
            lines.of_cell.at(cell) = distance > 0 ? 0 : -1;
            return;
        }
        std::size_t position = lines.all.size();
        if (first.size() == 1 && second.size() == 1) {
            const std::tuple key(first[0].cell, second[0].cell, std::lround(1e3 * line.heights[0] + rounding_margin),
                                 line.wall, line.stencil ? line.stencil->center : first[0].cell);
            position = shared.try_emplace(key, position).first->second;
        }
        if (position == lines.all.size()) {
            lines.all.push_back(std::move(line));
        }
        lines.of_cell.at(cell) = static_cast<double>(position + 1);
    });
    return lines;
}

} // namespace meniscus::device
