/// The walls on each level of the viscous multigrid.
///
/// A coarse grid cannot see where a wall is, or a thin one at all. So the levels are fitted to the one smooth flow that
/// knows the walls: the solution phi of A phi = 1, for each component alone. A coarse level takes the mean of phi, and
/// near walls the drag that makes its own equation hold for it. The prolongation is scaled to give the finer phi back.
#include "viscous_multigrid.hpp"

namespace meniscus::stokes {
namespace {

/// A coarse face is open if this share of its fine faces is.
constexpr double least_open_share = 0.137;

/// Sets `out` to component c of A v, where v has no other component.
void apply_alone(const StressLevel& level, int c, const ScalarField& v, ScalarField& out) {
    const Layout& layout = level.grid.layout();
    VectorField alone(layout);
    VectorField result(layout);
    for_each_cell(level.grid, [from = v.data(), to = alone[c].data()](Index i) { to[i] = from[i]; });
    fill_homogeneous_halo(level.grid, alone);
    level.apply(alone, ScalarField(layout), {}, nullptr, result);
    out = std::move(result[c]);
}

/// phi on the finest level, whose viscosity is 1.
ScalarField find_unit_flow(const StressLevel& level, int c) {
    const Grid& grid = level.grid;
    const Walls& walls = level.walls.value();
    const Strides& s = grid.strides();
    VectorField links(grid.layout());
    ScalarField leaks(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) {
        const Index i = grid.index(cell);
        leaks[i] = walls.is_open[c][i] * (walls.drag[c][i] + level.mass[i]);
        for (int a = 0; a < grid.dimension(); ++a) {
            for (int end = 0; end < 2; ++end) {
                const Index face = i + (end - 1) * s[a];
                const double mu = a == c ? 2 * level.viscosity[0][face + s[c]] : level.viscosity[a + c][face];
                const bool is_on_side = !grid.periodic(a) && cell[a] == end * (grid.whole().high[a] - 1);
                if (is_on_side) {
                    leaks[i] += walls.is_open[c][i] * mu * (a == c ? 1 : 1 - grid.reflection(a, end));
                } else if (walls.is_open[c][face] + walls.is_open[c][face + s[a]] > 0) {
                    links[a][face] = mu;
                }
            }
        }
    });
    numerics::Network network(grid, walls.is_open[c], links);
    network.links = std::move(links);
    network.leaks = std::move(leaks);
    network.update();
    ScalarField b(grid.layout());
    ScalarField phi(grid.layout());
    network.rows().for_each([open = walls.is_open[c].data(), b = b.data()](Index i) { b[i] = open[i]; });
    network.solve(b, phi, 1e-5);
    network.rows().for_each([open = walls.is_open[c].data(), drag = walls.drag[c].data(), phi = phi.data()](Index i) {
        const double least = open[i] / (16 + std::abs(drag[i]));
        phi[i] = phi[i] > least ? phi[i] : least;
    });
    return phi;
}

/// Whether the cells of a face and their neighbours hold fluid of several pockets, given the sums over each cell of 1,
/// of the component's number, and of its square.
bool joins_pockets(const Grid& grid, const std::array<ScalarField, 3>& pockets, const Cell& cell, int c) {
    Box near = Box{{}, {1, 1, 1}}.grown(1, grid.dimension());
    near.high[c] += grid.whole().high[c] > 1 ? 1 : 0;
    Vector sums{};
    for_each_in(near.shifted(cell), [&](const Cell& other) {
        for (int n = 0; n < 3; ++n) {
            sums[n] += pockets[n].at(other);
        }
    });
    return sums[0] * sums[2] - sums[1] * sums[1] > 0.5 * sums[0];
}

} // namespace

/// What passes from one level to the next.
struct ViscousMultigrid::Fit {
    explicit Fit(const Layout& layout)
        : flow(layout), force(layout), is_near(layout),
          is_held(layout), pockets{ScalarField(layout), ScalarField(layout), ScalarField(layout)} {}

    VectorField flow;
    VectorField force;
    /// Above zero where the level's own stencil does not do.
    VectorField is_near;
    ScalarField is_held;
    std::array<ScalarField, 3> pockets;
};

void ViscousMultigrid::fit_walls(const numerics::WalledPoisson& poisson) {
    const Grid& grid = grid_;
    const Device& device = *grid.device();
    StressLevel& level = finest();
    // A little mass stands in where no wall holds the flow.
    MaterialField one(grid.layout());
    one.reset(1);
    set_materials(one, one, 0.01 / std::pow(std::ranges::max(grid.whole().high), 2));

    Fit fit(grid.layout());
    Walls walls(grid.layout());
    for (const numerics::WalledPoisson::Held& held : poisson.held()) {
        walls.held_cells.push_back(held.cell);
        walls.long_faces[held.opening->side / 2].push_back(held.face);
        fit.is_held[held.cell] = 1;
    }
    for (int c = 0; c < grid.dimension(); ++c) {
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            walls.is_open[c].at(cell) = fit.force[c].at(cell) = poisson.is_open()[c].at(cell);
            fit.is_near[c].at(cell) = 1 - fit.force[c].at(cell);
        });
        grid.exchange(walls.is_open[c], 1);
        for (const Device::WallFace& face : device.wall_faces[c]) {
            fit.is_near[c][face.face] = 1;
        }
    }
    for_each_in(grid.local(), [&](const Cell& cell) {
        for (int n = 0; n < 3 && device.has_null_space.size() > 2; ++n) {
            fit.pockets[n].at(cell) = device.component.at(cell) > 0 ? std::pow(device.component.at(cell), n) : 0;
        }
    });
    level.add_walls(std::move(walls), poisson.rows());
    level.set_walls(grid.device());
    for (int c = 0; c < grid.dimension(); ++c) {
        fit.flow[c] = find_unit_flow(level, c);
        unit_flow_[c] = ScalarField(grid.layout());
        level.rows.for_each([from = fit.flow[c].data(), to = unit_flow_[c].data()](Index i) { to[i] = from[i]; });
    }
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        fit = fit_level(depth, fit);
    }
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        transfers_[depth - 1].confine(levels_[depth - 1].stress.rows, levels_[depth].stress.rows);
    }
}

ViscousMultigrid::Fit ViscousMultigrid::fit_level(std::size_t depth, Fit& fine) {
    Walls& fine_walls = levels_[depth - 1].stress.walls.value();
    const Grid& fine_grid = levels_[depth - 1].stress.grid;
    StressLevel& level = levels_[depth].stress;
    const Grid& grid = level.grid;
    Transfer& transfer = transfers_[depth - 1];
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
    Walls walls(grid.layout());
    fit.is_held = mirrored(Transfer::in_cells, fine.is_held);
    for (int n = 0; n < 3; ++n) {
        fit.pockets[n] = mirrored(Transfer::in_cells, fine.pockets[n]);
    }
    for_each_in(grid.local(), [&](const Cell& cell) {
        fit.is_held.at(cell) > 0 ? walls.held_cells.push_back(grid.index(cell)) : void();
    });
    ScalarField ones(fine_grid.layout());
    ones.fill(1);
    fill_wide_halo(fine_grid, fine.flow);
    for (int c = 0; c < grid.dimension(); ++c) {
        const ScalarField all = restricted(c, ones);
        const ScalarField open = mirrored(c, fine_walls.is_open[c]);
        const ScalarField flow = restricted(c, fine.flow[c]);
        const ScalarField near = mirrored(c, fine.is_near[c]);
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            const bool is_open =
                open[i] > least_open_share * all[i] && flow[i] > 0 && !joins_pockets(grid, fit.pockets, cell, c);
            walls.is_open[c][i] = is_open ? 1 : 0;
            fit.flow[c][i] = is_open ? flow[i] / all[i] : 0;
            fit.is_near[c][i] = is_open ? near[i] : 1;
        });
    }

    fill_homogeneous_halo(grid, fit.flow);
    for (int c = 0; c < grid.dimension(); ++c) {
        ScalarField& weight = fine_walls.weight[c];
        transfer.add_prolonged(c, fit.flow[c], weight);
        for_each_cell(fine_grid,
                      [w = weight.data(), flow = fine.flow[c].data(), force = fine.force[c].data()](Index i) {
                          w[i] = w[i] > 0 ? std::min(flow[i] / w[i], 2.5) : 0;
                          force[i] *= w[i];
                      });
    }
    fill_wide_halo(fine_grid, fine.force);

    const numerics::FluidRows rows(grid, [&](Index i) {
        return walls.is_open[0][i] + walls.is_open[1][i] + (grid.dimension() == 3 ? walls.is_open[2][i] : 0) > 0;
    });
    level.add_walls(std::move(walls), rows);
    // The held cells lose their viscosity, so it is noted first.
    ScalarField viscosity(grid.layout());
    for_each_cell(grid, [from = level.viscosity[0].data(), to = viscosity.data()](Index i) { to[i] = from[i]; });
    level.set_walls(nullptr);
    for (int c = 0; c < grid.dimension(); ++c) {
        fit.force[c] = restricted(c, fine.force[c]);
        ScalarField own;
        apply_alone(level, c, fit.flow[c], own);
        grid.exchange(fit.is_near[c], 1);
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            double near = fit.is_near[c][i];
            for (int a = 0; a < grid.dimension(); ++a) {
                near += fit.is_near[c][i - grid.strides()[a]] + fit.is_near[c][i + grid.strides()[a]];
            }
            const bool is_fitted = near > 0 && fit.flow[c][i] > 0;
            level.walls.value().unit_drag[c][i] =
                is_fitted ? (fit.force[c][i] - own[i]) / (fit.flow[c][i] * viscosity[i]) : 0;
        });
    }
    return fit;
}

} // namespace meniscus::stokes
