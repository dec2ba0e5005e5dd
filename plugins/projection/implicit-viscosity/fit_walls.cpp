/// The walls on each level of the viscous multigrid.
///
/// A coarse grid cannot see where a wall is, or a thin one at all. So the levels are fitted to the one smooth flow that
/// knows the walls: the solution phi of A phi = 1, for each component alone. A coarse level takes the mean of phi, and
/// near walls the drag that makes its own equation hold for it. The prolongation is scaled to give the finer phi back.
#include "viscous_multigrid.hpp"

#include <meniscus/boundaries.hpp>
#include <meniscus/linalg/graph_laplacian.hpp>

namespace meniscus::stokes {
namespace {

/// A coarse face is open if this share of its fine faces is. Shares are sums of powers of two, and the margin keeps
/// round-off from deciding those that are an eighth.
constexpr double tie_margin = 0.012;
constexpr double least_open_share = 0.125 + tie_margin;

constexpr int in_cells = linalg::StaggeredTransfer::in_cells;

ScalarField copy_of(const Grid& grid, const ScalarField& field) {
    ScalarField copy(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) {
        // Memory that is never written is not taken.
        if (field.at(cell) != 0) {
            copy.at(cell) = field.at(cell);
        }
    });
    return copy;
}

/// Component c of A v, where v has no other component.
ScalarField apply_alone(const StressLevel& level, int c, const ScalarField& v) {
    const Layout& layout = level.grid.layout();
    VectorField alone(layout);
    VectorField result(layout);
    alone[c] = copy_of(level.grid, v);
    fill_homogeneous_halo(level.grid, alone, 1);
    level.apply(alone, ScalarField(layout), {}, nullptr, result);
    return std::move(result[c]);
}

/// phi on the finest level, whose viscosity is 1.
ScalarField find_unit_flow(const StressLevel& level, int c) {
    const Grid& grid = level.grid;
    const ScalarField& is_open = level.walls.is_open[c];
    const ScalarField& drag = level.walls.drag[c];
    const Strides& s = grid.strides();
    // For one component A is a graph Laplacian, with the walls in its diagonal.
    VectorField weights(grid.layout());
    ScalarField shift(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) {
        const Index i = grid.index(cell);
        shift[i] = is_open[i] * (drag[i] + level.mass[i]);
        for (int a = 0; a < grid.dimension(); ++a) {
            for (int end = 0; end < 2; ++end) {
                const Index face = i + (end - 1) * s[a];
                const double mu = a == c ? 2 * level.viscosity[0][face + s[c]] : level.viscosity[a + c][face];
                const bool is_on_side = !grid.periodic(a) && cell[a] == end * (grid.whole().high[a] - 1);
                if (is_on_side) {
                    shift[i] += is_open[i] * mu * (a == c ? 1 : 1 - grid.reflection(a, end));
                } else if (is_open[face] + is_open[face + s[a]] > 0) {
                    weights[a][face] = mu;
                }
            }
        }
    });
    for (int a = 0; a < grid.dimension(); ++a) {
        grid.exchange_along(weights[a], a);
    }
    linalg::GraphLaplacian laplacian(grid, is_open, weights);
    laplacian.set_coefficients(weights, &shift);
    ScalarField b = copy_of(grid, is_open);
    ScalarField phi(grid.layout());
    laplacian.solve(b, phi, 1e-5);
    laplacian.rows().for_each([open = is_open.data(), d = drag.data(), flow = phi.data()](Index i) {
        const double least = open[i] / (16 + std::abs(d[i]));
        flow[i] = flow[i] > least ? flow[i] : least;
    });
    return phi;
}

/// Whether the cells of a face and their neighbours hold fluid of several connected components, given the sums over
/// each cell of 1, of the component's number, and of its square.
bool joins_components(const Grid& grid, const std::array<ScalarField, 3>& moments, const Cell& cell, int c) {
    Box near = Box{{}, {1, 1, 1}}.grown(1, grid.dimension());
    near.high[c] += grid.whole().high[c] > 1 ? 1 : 0;
    Vector sums{};
    for_each_in(near.shifted(cell), [&](const Cell& other) {
        for (int n = 0; n < 3; ++n) {
            sums[n] += moments[n].at(other);
        }
    });
    return sums[0] * sums[2] - sums[1] * sums[1] > 0.5 * sums[0];
}

} // namespace

/// What passes from one level to the next.
struct ViscousMultigrid::Fit {
    explicit Fit(const Layout& layout)
        : flow(layout), force(layout), is_near(layout),
          is_dirichlet(layout), moments{ScalarField(layout), ScalarField(layout), ScalarField(layout)} {}

    /// phi, and what drives it.
    VectorField flow;
    VectorField force;
    /// Above zero where the level's own stencil does not do.
    VectorField is_near;
    ScalarField is_dirichlet;
    /// For `joins_components`.
    std::array<ScalarField, 3> moments;
};

void ViscousMultigrid::fit_walls() {
    const Grid& grid = geometry_.grid();
    const Device& device = *grid.device();
    Fit fit(grid.layout());
    std::vector<Index> dirichlet_cells;
    for (const discrete::Geometry::DirichletFace& dirichlet : geometry_.dirichlet_faces()) {
        dirichlet_cells.push_back(dirichlet.cell);
        fit.is_dirichlet[dirichlet.cell] = 1;
    }
    VectorField is_open;
    for (int c = 0; c < grid.dimension(); ++c) {
        is_open[c] = copy_of(grid, geometry_.is_open()[c]);
        fit.force[c] = copy_of(grid, is_open[c]);
        grid.exchange(is_open[c], 1);
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) { fit.is_near[c].at(cell) = 1 - is_open[c].at(cell); });
        for (const Device::WallFace& wall : geometry_.wall_faces(c)) {
            fit.is_near[c][wall.face] = 1;
        }
    }
    for (int n = 0; n < 3 && device.has_null_space.size() > 2; ++n) {
        for_each_in(grid.local(), [&](const Cell& cell) {
            fit.moments[n].at(cell) = device.component.at(cell) > 0 ? std::pow(device.component.at(cell), n) : 0;
        });
    }
    finest().add_walls(std::move(is_open), std::move(dirichlet_cells), geometry_.rows());

    // A little mass stands in where no wall holds the flow.
    MaterialField one(grid.layout());
    one.reset(1);
    set_materials(one, one, 0.01 / std::pow(std::ranges::max(grid.whole().high), 2));
    for (int c = 0; c < grid.dimension(); ++c) {
        fit.flow[c] = find_unit_flow(finest(), c);
        unit_flow_[c] = copy_of(grid, fit.flow[c]);
    }
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        fit = fit_level(depth, fit);
        fit_drag(depth, fit);
    }
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        transfers_[depth - 1].confine(levels_[depth - 1].stress.rows, levels_[depth].stress.rows);
    }
}

// Opens the level's faces, and sets the weights of the transfer from the finer one.
ViscousMultigrid::Fit ViscousMultigrid::fit_level(std::size_t depth, Fit& fine) {
    Walls& fine_walls = levels_[depth - 1].stress.walls;
    const Grid& fine_grid = levels_[depth - 1].stress.grid;
    StressLevel& level = levels_[depth].stress;
    const Grid& grid = level.grid;
    linalg::StaggeredTransfer& transfer = transfers_[depth - 1];
    const auto restricted = [&](int c, const ScalarField& from) {
        ScalarField to(grid.layout());
        transfer.restrict_to(c, from, to);
        grid.exchange(to, 2);
        return to;
    };
    const auto mirrored = [&](int c, ScalarField& from) {
        fine_grid.exchange(from, 2);
        return restricted(c, from);
    };

    Fit fit(grid.layout());
    fit.is_dirichlet = mirrored(in_cells, fine.is_dirichlet);
    for (int n = 0; n < 3; ++n) {
        fit.moments[n] = mirrored(in_cells, fine.moments[n]);
    }
    std::vector<Index> dirichlet_cells;
    for_each_in(grid.local(), [&](const Cell& cell) {
        if (fit.is_dirichlet.at(cell) > 0) {
            dirichlet_cells.push_back(grid.index(cell));
        }
    });
    VectorField is_open(grid.layout());
    ScalarField ones(fine_grid.layout());
    ones.fill(1);
    fill_homogeneous_halo(fine_grid, fine.flow, 2);
    for (int c = 0; c < grid.dimension(); ++c) {
        const ScalarField all = restricted(c, ones);
        const ScalarField open = mirrored(c, fine_walls.is_open[c]);
        const ScalarField flow = restricted(c, fine.flow[c]);
        const ScalarField near = mirrored(c, fine.is_near[c]);
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            const bool opens =
                open[i] > least_open_share * all[i] && flow[i] > 0 && !joins_components(grid, fit.moments, cell, c);
            is_open[c][i] = opens ? 1 : 0;
            fit.flow[c][i] = opens ? flow[i] / all[i] : 0;
            fit.is_near[c][i] = opens ? near[i] : 1;
        });
    }
    discrete::FluidRows rows(
        grid, [&](Index i) { return is_open[0][i] + is_open[1][i] + (grid.dimension() == 3 ? is_open[2][i] : 0) > 0; });
    level.add_walls(std::move(is_open), std::move(dirichlet_cells), std::move(rows));

    fill_homogeneous_halo(grid, fit.flow, 1);
    for (int c = 0; c < grid.dimension(); ++c) {
        ScalarField& weight = fine_walls.transfer_weight[c];
        transfer.add_prolonged(c, fit.flow[c], weight);
        for_each_cell(fine_grid,
                      [w = weight.data(), flow = fine.flow[c].data(), force = fine.force[c].data()](Index i) {
                          w[i] = w[i] > 0 ? std::min(flow[i] / w[i], 2.5) : 0;
                          force[i] *= w[i];
                      });
    }
    fill_homogeneous_halo(fine_grid, fine.force, 2);
    for (int c = 0; c < grid.dimension(); ++c) {
        fit.force[c] = restricted(c, fine.force[c]);
    }
    return fit;
}

// Near walls, the drag makes up what the level's own A phi lacks of the force.
void ViscousMultigrid::fit_drag(std::size_t depth, Fit& fit) {
    StressLevel& level = levels_[depth].stress;
    const Grid& grid = level.grid;
    // The Dirichlet cells lose their viscosity, so it is noted first.
    const ScalarField viscosity = copy_of(grid, level.viscosity[0]);
    level.update_diagonal();
    VectorField& unit_drag = levels_[depth].unit_drag = VectorField(grid.layout());
    for (int c = 0; c < grid.dimension(); ++c) {
        const ScalarField own = apply_alone(level, c, fit.flow[c]);
        grid.exchange(fit.is_near[c], 1);
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            double near = fit.is_near[c][i];
            for (int a = 0; a < grid.dimension(); ++a) {
                near += fit.is_near[c][i - grid.strides()[a]] + fit.is_near[c][i + grid.strides()[a]];
            }
            if (near > 0 && fit.flow[c][i] > 0) {
                unit_drag[c][i] = (fit.force[c][i] - own[i]) / (fit.flow[c][i] * viscosity[i]);
            }
        });
    }
}

} // namespace meniscus::stokes
