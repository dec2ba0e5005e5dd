#include "core/velocity_boundaries.hpp"

#include <cmath>

namespace meniscus {
namespace {

/// From a cell against a wall to its face on the wall.
Index face_offset(const Wall& wall) {
    return wall.end == 0 ? wall.outward : 0;
}

/// Calls `body(value of the field in the cell)` for each cell against a wall, as a pointer to step from.
template <class Body>
void along(ScalarField& field, const Wall& wall, Body body) {
    for_each_row(wall.cells, [&](Cell cell, int length) {
        double* row = &field.at(cell);
        for (int i = 0; i < length; ++i, ++cell[0]) {
            body(row + i, cell);
        }
    });
}

/// Continues the normal component into the ghost cells: with odd symmetry about the boundary, or else unchanged.
void continue_normal(ScalarField& normal, const Wall& wall, int reach, bool odd) {
    // At the low end the boundary's own face is the first layer of ghost cells.
    for (int layer = 1; layer < reach + wall.end; ++layer) {
        const Index face = face_offset(wall);
        const Index out = layer * wall.outward;
        along(normal, wall,
              [=](double* u, const Cell&) { u[face + out] = odd ? 2 * u[face] - u[face - out] : u[face]; });
    }
}

void close(ScalarField& normal, const Wall& wall) {
    along(normal, wall, [face = face_offset(wall)](double* u, const Cell&) { u[face] = 0; });
}

} // namespace

const ScalarField& VelocityBoundaries::imposed(const Wall& wall, int component, double time) {
    const Expression& formula = problem_->sides[wall.axis][wall.end].velocity[component];
    Imposed& imposed = imposed_[wall.axis][wall.end][component];
    if (imposed.values.data() == nullptr) {
        const Box cells = grid_->layout().with_halo().layer(wall.axis, wall.cells.low[wall.axis]);
        imposed.values = ScalarField(Layout(cells, grid_->dimension(), 0));
    } else if (time == imposed.time || !formula.depends_on_time()) {
        return imposed.values;
    }

    imposed.time = time;
    const Cell& counts = grid_->whole().high;
    for_each_in(imposed.values.layout().box(), [&](const Cell& cell) {
        // The formula need only hold in the box.
        Cell inside = cell;
        for (int axis = 0; axis < grid_->dimension(); ++axis) {
            inside[axis] = grid_->periodic(axis) ? (cell[axis] % counts[axis] + counts[axis]) % counts[axis]
                                                 : std::clamp(cell[axis], axis == component ? -1 : 0, counts[axis] - 1);
        }
        Vector position = grid_->face(inside, component);
        position[wall.axis] = grid_->origin()[wall.axis] + wall.end * counts[wall.axis] * grid_->spacing();
        imposed.values.at(cell) = formula(position, time);
    });
    return imposed.values;
}

void VelocityBoundaries::set_normal(ScalarField& normal, const Wall& wall, int reach, double time) {
    const SideType type = grid_->side(wall.axis, wall.end);
    if (type == SideType::inflow) {
        const ScalarField& inflow = imposed(wall, wall.axis, time);
        along(normal, wall, [&, face = face_offset(wall)](double* u, const Cell& cell) { u[face] = inflow.at(cell); });
    } else if (type != SideType::outflow) {
        close(normal, wall);
    }
    device_->impose(*grid_, normal, wall, time);
    continue_normal(normal, wall, reach, type != SideType::outflow);
}

void VelocityBoundaries::set_tangential(ScalarField& tangential, int component, const Wall& wall, int reach,
                                        double time) {
    const SideType type = grid_->side(wall.axis, wall.end);
    if (type == SideType::slip || type == SideType::outflow) {
        mirror(tangential, wall, reach);
        return;
    }
    const ScalarField& side = imposed(wall, component, time);
    const double r = grid_->reflection(wall.axis, wall.end);
    for (int layer = 1; layer <= reach; ++layer) {
        const Index ghost = layer * wall.outward;
        const Index image = (1 - layer) * wall.outward;
        along(tangential, wall,
              [&](double* u, const Cell& cell) { u[ghost] = (1 - r) * side.at(cell) + r * u[image]; });
    }
}

void VelocityBoundaries::fill_halo(VectorField& velocity, int reach, double time) {
    meniscus::fill_halo(*grid_, velocity, reach, [&](const Wall& wall) {
        for (int component = 0; component < grid_->dimension(); ++component) {
            if (component == wall.axis) {
                set_normal(velocity[component], wall, reach, time);
            } else {
                set_tangential(velocity[component], component, wall, reach, time);
            }
        }
    });
}

void VelocityBoundaries::fill_faces(VectorField& velocity, double time) {
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        grid_->exchange_along(velocity[axis], axis);
        for (const Wall& wall : walls_of(*grid_, axis, 0)) {
            set_normal(velocity[axis], wall, 0, time);
        }
    }
}

std::optional<std::string> VelocityBoundaries::balance_outflow(VectorField& velocity, double time) {
    device_->close_walls(*grid_, velocity, time);
    double open_faces = 0;
    std::vector<Wall> walls;
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        for (int end = 0; end < 2; ++end) {
            if (grid_->side(axis, end) == SideType::outflow) {
                open_faces += static_cast<double>(grid_->whole().layer(axis, 0).cells());
            }
        }
        std::ranges::copy(walls_of(*grid_, axis, 0), std::back_inserter(walls));
    }
    if (open_faces == 0 && !device_->has_faces()) {
        return std::nullopt;
    }

    const auto is_outflow = [&](const Wall& wall) { return grid_->side(wall.axis, wall.end) == SideType::outflow; };
    double leaving = 0;
    for (const Wall& wall : walls) {
        const Index face = face_offset(wall);
        if (is_outflow(wall)) {
            along(velocity[wall.axis], wall, [&](double* u, const Cell&) { u[face] = u[face - wall.outward]; });
        }
        set_normal(velocity[wall.axis], wall, 0, time);
        along(velocity[wall.axis], wall,
              [&](const double* u, const Cell&) { leaving += (2 * wall.end - 1) * u[face]; });
    }
    if (device_->has_faces()) {
        return device_->balance(*grid_, velocity);
    }
    const double excess = grid_->ranks().sum(leaving) / open_faces;
    for (const Wall& wall : walls) {
        if (is_outflow(wall)) {
            const Index face = face_offset(wall);
            along(velocity[wall.axis], wall, [&](double* u, const Cell&) { u[face] -= (2 * wall.end - 1) * excess; });
        }
    }
    return std::nullopt;
}

double VelocityBoundaries::greatest_speed() {
    if (greatest_speed_) {
        return *greatest_speed_;
    }
    const std::vector<double> times = times_in(*problem_);
    double speed = 0;
    for (const double time : times) {
        speed = std::max(speed, device_->greatest_speed(*grid_, time));
    }
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        for (const Wall& wall : walls_of(*grid_, axis, 0)) {
            for (int component = 0; component < grid_->dimension(); ++component) {
                const bool varies = problem_->sides[axis][wall.end].velocity[component].depends_on_time();
                for (const double time : std::span(times).first(varies ? times.size() : 1)) {
                    const ScalarField& side = imposed(wall, component, time);
                    for_each_in(wall.cells,
                                [&](const Cell& cell) { speed = std::max(speed, std::abs(side.at(cell))); });
                }
            }
        }
    }
    return greatest_speed_.emplace(grid_->ranks().max(speed));
}

void fill_symmetric_halo(const Grid& grid, VectorField& field, int reach) {
    fill_halo(grid, field, reach, [&](const Wall& wall) {
        for (int component = 0; component < grid.dimension(); ++component) {
            if (component == wall.axis) {
                close(field[component], wall);
                continue_normal(field[component], wall, reach, true);
            } else {
                mirror(field[component], wall, reach);
            }
        }
    });
}

} // namespace meniscus
