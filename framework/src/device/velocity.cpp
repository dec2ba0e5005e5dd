/// What a device imposes on the velocity.
#include "device/built_device.hpp"

#include <meniscus/loops.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

bool has_outflow_side(const Grid& grid) {
    bool found = false;
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        found = found || grid.side(side / 2, side % 2) == SideType::outflow;
    }
    return found;
}

} // namespace

void BuiltDevice::impose(const Grid& grid, ScalarField& normal, const Wall& wall, double time) const {
    const int side = 2 * wall.axis + wall.end;
    const SideType type = grid.side(wall.axis, wall.end);
    if (has_faces() && (type == SideType::inflow || type == SideType::outflow)) {
        for_each_in(wall.cells, [&](const Cell& cell) {
            const Cell face = device::face_on_side(cell, side);
            const double open = component.at(cell) > 0 ? aperture[wall.axis].at(face) : 0;
            normal.at(face) *= type == SideType::inflow ? open : std::ceil(open);
        });
    }
    for (std::size_t n = 0; n < openings.size(); ++n) {
        const Opening& opening = openings[n];
        if (opening.side != side) {
            continue;
        }
        const double rate = opening.has_pressure ? 0 : (1 - 2 * wall.end) * opening.value({}, time);
        Box cells = wall.cells;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            cells.low[axis] =
                grid.periodic(axis) ? cells.low[axis] : std::max(cells.low[axis], opening.cells.low[axis]);
            cells.high[axis] =
                grid.periodic(axis) ? cells.high[axis] : std::min(cells.high[axis], opening.cells.high[axis]);
        }
        for_each_in(cells, [&](const Cell& cell) {
            if (opening_at(side, cell) == &opening) {
                double* const u = &normal.at(device::face_on_side(cell, side));
                *u = opening.has_pressure ? u[-wall.outward] : rate * sections[n].profile.at(in_plane(side, cell));
            }
        });
    }
}

void BuiltDevice::close_walls(const Grid& grid, VectorField& velocity, double time) {
    const std::optional<double> last = std::exchange(sliding_time_, time);
    for (int c = 0; c < grid.dimension() && obstructs(); ++c) {
        const auto update = [&](double& value, int solid, auto cell) {
            const Expression& formula = solids[solid].velocity[c];
            value = !last || (*last != time && formula.depends_on_time()) ? formula(grid.face(cell(), c), time) : value;
        };
        for_each_cell(grid.layout(), grid.inner_faces(c),
                      [a = aperture[c].data(), u = velocity[c].data()](Index i) { u[i] = a[i] > 0 ? u[i] : 0.0; });
        for (SlidingFace& face : sliding_[c]) {
            update(face.velocity, face.solid, [&] { return face.cell; });
            velocity[c].at(face.cell) = face.velocity;
        }
        for (std::size_t n = 0; n < wall_faces[c].size() && !sliding_[c].empty(); ++n) {
            WallFace& face = wall_faces[c][n];
            update(face.velocity, face.solid, [&] { return grid.layout().cell(face.face); });
        }
    }
}

std::optional<std::string> BuiltDevice::balance(const Grid& grid, VectorField& velocity) const {
    if (std::none_of(has_null_space.begin() + 1, has_null_space.end(), std::identity())) {
        return std::nullopt;
    }
    // For each component: the net and the gross flux out of it, and the area of its outflow.
    std::vector<double> sums(3 * has_null_space.size());
    const auto for_each_face = [&](auto body) {
        for (int side = 0; side < 2 * grid.dimension(); ++side) {
            const SideType type = grid.side(side / 2, side % 2);
            const bool is_open =
                type == SideType::inflow || type == SideType::outflow || owners_[side].data() != nullptr;
            for_each_in(
                is_open ? intersection(device::side_layer(grid, side), grid.local()) : Box{}, [&](const Cell& cell) {
                    const Cell face = device::face_on_side(cell, side);
                    const bool is_outflow = type == SideType::outflow && opening_at(side, cell) == nullptr;
                    body(&sums[3 * static_cast<std::size_t>(component.at(cell))], velocity[side / 2].at(face),
                         2 * (side % 2) - 1, is_outflow && component.at(cell) > 0 ? aperture[side / 2].at(face) : 0);
                });
        }
    };
    for_each_face([](double* own, double u, int outwards, double outflow) {
        own[0] += outwards * u;
        own[1] += std::abs(u);
        own[2] += outflow;
    });
    grid.ranks().sum(sums);
    for_each_face([](const double* own, double& u, int outwards, double outflow) {
        u -= outflow > 0 ? outwards * outflow * own[0] / own[2] : 0;
    });

    for (std::size_t number = 1; number < has_null_space.size(); ++number) {
        const double* const own = &sums[3 * number];
        if (!has_null_space[number] || own[2] > 0 || !(std::abs(own[0]) > 1e-7 * own[1])) {
            continue;
        }
        const auto first =
            std::ranges::find_if(pockets_, [&](const auto& p) { return p.contains(static_cast<int>(number)); });
        const bool has_outlet = has_null_space.size() > 2 || has_outflow_side(grid);
        return fmt::format(
            "{}: {}", first == pockets_.end() ? entry_.where : entry_.openings[first - pockets_.begin()].where,
            has_outlet ? "no path through the fluid leads from this inlet to an outlet that takes its flow. "
                         "A solid blocks the channel, two channels do not meet, or the flow rates do not "
                         "cancel: 'meniscus check --picture FILE.png' shows the channels"
                       : "the flow rates do not cancel, and the fluid has no way out. Give one opening a "
                         "'pressure', or make a side 'outflow'");
    }
    return std::nullopt;
}

double BuiltDevice::greatest_speed(const Grid& grid, double time) const {
    double speed = 0;
    for (std::size_t n = 0; n < openings.size() && time == 0; ++n) {
        const double rate = openings[n].has_pressure ? 0 : schedules[n].greatest_magnitude();
        for_each_in(openings[n].cells,
                    [&](const Cell& cell) { speed = std::max(speed, rate * sections[n].profile.at(cell)); });
    }
    for (int c = 0; c < grid.dimension(); ++c) {
        for (const SlidingFace& face : sliding_[c]) {
            const Expression& formula = solids[face.solid].velocity[c];
            if (time == 0 || formula.depends_on_time()) {
                speed = std::max(speed, std::abs(formula(grid.face(face.cell, c), time)));
            }
        }
    }
    return speed;
}

} // namespace meniscus
