#include "viscous_multigrid.hpp"

#include <meniscus/boundaries.hpp>

#include <cmath>

namespace meniscus::stokes {
namespace {

using Transfer = linalg::StaggeredTransfer;

/// Each rank works through the whole of a level this small sooner than it could exchange the halos.
constexpr Index most_replicated_cells = 1024;

/// An odd count is rounded to whichever keeps the level's cells nearest to 2^depth of the finest.
Grid coarser(const Grid& fine, const Cell& finest, int depth) {
    Cell cells{};
    bool replicated = false;
    for (int axis = 0; axis < 3; ++axis) {
        const int count = fine.whole().high[axis];
        const auto nearest = static_cast<int>(std::lround(std::ldexp(finest[axis], -depth)));
        cells[axis] = std::max(std::clamp(nearest, count / 2, (count + 1) / 2), 1);
        // A coarse part must be as thick as its halo.
        const std::vector<int>& cuts = fine.cuts(axis);
        for (std::size_t part = 0; fine.split()[axis] > 1 && part + 1 < cuts.size(); ++part) {
            replicated = replicated || cuts[part + 1] - cuts[part] < 5;
        }
    }
    return fine.coarsened(cells, replicated || Box{{}, cells}.cells() <= most_replicated_cells);
}

void average_to_edges(StressLevel& level) {
    const Grid& grid = level.grid;
    for (int b = 1; b < grid.dimension(); ++b) {
        for (int a = 0; a < b; ++a) {
            Box edges = grid.local();
            --edges.low[a];
            --edges.low[b];
            for_each_cell(grid.layout(), edges,
                          [sa = grid.strides()[a], sb = grid.strides()[b], mu = level.viscosity[0].data(),
                           out = level.viscosity[a + b].data()](Index i) {
                              out[i] = numerics::edge_mean(Mean::arithmetic, mu, i, sa, sb);
                          });
        }
    }
}

/// A drag below zero takes back part of the stresses towards closed faces, and must not take more.
void scale_unit_drag(const VectorField& unit_drag, StressLevel& level) {
    for (int c = 0; c < level.grid.dimension() && unit_drag[c].data() != nullptr; ++c) {
        level.rows.for_each([next = level.grid.strides()[c], mu = level.viscosity[0].data(), unit = unit_drag[c].data(),
                             drag = level.walls.drag[c].data()](Index i) {
            const double least = mu[i] < mu[i + next] ? mu[i] : mu[i + next];
            drag[i] = unit[i] * (unit[i] > 0 ? face_mean(mu, i, next) : least);
        });
    }
}

/// The stress on a side of the box acts across half of a cell's true width, which is not 2^depth after an odd count or
/// once an axis is down to one cell.
void scale_side_stress(StressLevel& level, const Cell& finest, int depth) {
    const Grid& grid = level.grid;
    const Box all = grid.local().grown(1, grid.dimension());
    for (int a = 0; a < grid.dimension(); ++a) {
        const int count = grid.whole().high[a];
        const double narrowing = std::ldexp(count, depth) / finest[a];
        const double factor = narrowing * narrowing;
        for (int c = 0; c < grid.dimension() && !grid.periodic(a); ++c) {
            if (c == a) {
                continue;
            }
            for (const int layer : {-1, count - 1}) {
                for_each_in(intersection(all, all.layer(a, layer)),
                            [&](const Cell& cell) { level.viscosity[a + c].at(cell) *= factor; });
            }
        }
    }
}

void restrict_material(Transfer& transfer, const MaterialField& material, double factor, ScalarField& coarse) {
    transfer.restrict_to(Transfer::in_cells, material.excess(), coarse);
    for_each_row(coarse.layout().box(), [&](const Cell& first, int length) {
        const double usual = material.background() * transfer.children(1, first[1]) * transfer.children(2, first[2]);
        double* const row = &coarse.at(first);
        for (int i = 0; i < length; ++i) {
            row[i] = factor * (row[i] + usual * transfer.children(0, i));
        }
    });
}

} // namespace

ViscousMultigrid::ViscousMultigrid(const discrete::Geometry& geometry) : geometry_(geometry) {
    const Grid& grid = geometry.grid();
    levels_.push_back({StressLevel(grid, !geometry.is_box()), VectorField(grid.layout())});
    while (levels_.back().stress.grid.whole().cells() > 1) {
        const Grid& fine = levels_.back().stress.grid;
        const Grid coarse = coarser(fine, grid.whole().high, static_cast<int>(levels_.size()));
        transfers_.emplace_back(fine, coarse);
        const Layout& layout = coarse.layout();
        levels_.push_back({StressLevel(coarse, true), VectorField(layout), VectorField(layout), VectorField(layout)});
    }
    if (!geometry.is_box()) {
        fit_walls();
    }
}

void ViscousMultigrid::set_materials(const MaterialField& rho, const MaterialField& mu, double inertia) {
    finest().set_materials(rho, mu, inertia);
    for (int c = 0; c < finest().grid.dimension(); ++c) {
        for (const Device::WallFace& wall : geometry_.wall_faces(c)) {
            finest().walls.drag[c][wall.face] = discrete::wall_drag(mu, c, wall);
        }
    }
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        const StressLevel& fine = levels_[depth - 1].stress;
        StressLevel& coarse = levels_[depth].stress;
        Transfer& transfer = transfers_[depth - 1];
        if (depth == 1) {
            restrict_material(transfer, rho, inertia, coarse.mass);
            restrict_material(transfer, mu, 1, coarse.viscosity[0]);
        } else {
            transfer.restrict_to(Transfer::in_cells, fine.mass, coarse.mass);
            transfer.restrict_to(Transfer::in_cells, fine.viscosity[0], coarse.viscosity[0]);
        }
        finish_materials(depth);
    }
    for (Level& level : levels_) {
        level.stress.update_diagonal();
    }
}

// A coarse equation is the sum of its children's. So the masses add up, and the viscosities do too, over the square of
// twice the spacing.
void ViscousMultigrid::finish_materials(std::size_t depth) {
    const StressLevel& fine = levels_[depth - 1].stress;
    StressLevel& coarse = levels_[depth].stress;
    const Transfer& transfer = transfers_[depth - 1];
    // Each cell counts as a whole one, whatever its children.
    const auto whole = [&](int axis, int cell) {
        return fine.grid.whole().high[axis] > 1 ? 2.0 / transfer.children(axis, cell) : 1;
    };
    for_each_in(coarse.grid.local(), [&](const Cell& cell) {
        coarse.viscosity[0].at(cell) *= 0.25 * whole(0, cell[0]) * whole(1, cell[1]) * whole(2, cell[2]);
    });
    coarse.grid.exchange(coarse.mass, 1);
    coarse.grid.exchange(coarse.viscosity[0], 1);
    average_to_edges(coarse);
    scale_side_stress(coarse, finest().grid.whole().high, static_cast<int>(depth));
    scale_unit_drag(levels_[depth].unit_drag, coarse);
}

void ViscousMultigrid::precondition(const VectorField& b, VectorField& v) {
    finest_rhs_ = &b;
    std::swap(v, levels_.front().solution);
    linalg::v_cycle(*this);
    std::swap(v, levels_.front().solution);
}

void ViscousMultigrid::smooth_from_zero(std::size_t depth, double weight) {
    Level& level = levels_[depth];
    level.stress.smooth_from_zero(rhs(depth), weight, level.solution);
    fill_homogeneous_halo(level.stress.grid, level.solution, 1);
}

void ViscousMultigrid::smooth(std::size_t depth, double weight) {
    Level& level = levels_[depth];
    level.stress.smooth(level.solution, rhs(depth), weight, level.spare);
    std::swap(level.solution, level.spare);
    fill_homogeneous_halo(level.stress.grid, level.solution, 1);
}

void ViscousMultigrid::restrict_residual(std::size_t depth) {
    Level& level = levels_[depth];
    const Grid& grid = level.stress.grid;
    level.stress.residual(level.solution, rhs(depth), level.spare);
    fill_homogeneous_halo(grid, level.spare, grid.ranks().count() > 1 ? 2 : 1);
    for (int c = 0; c < grid.dimension(); ++c) {
        transfers_[depth].restrict_to(c, level.spare[c], levels_[depth + 1].rhs[c]);
    }
}

void ViscousMultigrid::add_correction(std::size_t depth) {
    Level& level = levels_[depth];
    for (int c = 0; c < level.stress.grid.dimension(); ++c) {
        transfers_[depth].add_prolonged(c, levels_[depth + 1].solution[c], level.solution[c],
                                        level.stress.walls.transfer_weight[c]);
    }
    fill_homogeneous_halo(level.stress.grid, level.solution, 1);
}

} // namespace meniscus::stokes
