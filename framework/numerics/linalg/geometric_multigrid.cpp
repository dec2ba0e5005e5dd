#include <meniscus/linalg/geometric_multigrid.hpp>

#include "grid_level.hpp"

#include <meniscus/discrete/geometry.hpp>
#include <meniscus/linalg/conjugate_gradients.hpp>

namespace meniscus::linalg {

GeometricMultigrid::GeometricMultigrid(const Grid& grid)
    : rows_(grid), jacobi_weights_(laplacian_weights(grid.dimension())), direction_(grid.layout()) {
    levels_.emplace_back(grid, grid.whole().high, 0);
    while (std::ranges::max(levels_.back().grid.whole().high) > 2) {
        levels_.push_back(levels_.back().coarser());
        transfers_.emplace_back(levels_[levels_.size() - 2].grid, levels_.back().grid);
    }
}

GeometricMultigrid::~GeometricMultigrid() = default;

void GeometricMultigrid::set_density(const MaterialField& density) {
    levels_.front().set_density(density);
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        levels_[depth].take_coefficients(levels_[depth - 1], transfers_[depth - 1]);
    }
}

std::size_t GeometricMultigrid::levels() const {
    return levels_.size();
}

const ScalarField& GeometricMultigrid::rhs(std::size_t depth) const {
    return depth == 0 ? *finest_rhs_ : levels_[depth].rhs;
}

void GeometricMultigrid::smooth_from_zero(std::size_t depth, double weight) {
    detail::GridLevel& level = levels_[depth];
    level.sweep(rhs(depth),
                [weight, b = rhs(depth).data(), x = level.solution.data()](Index i, double, double inverse_diagonal) {
                    x[i] = weight * inverse_diagonal * b[i];
                    return 0.0;
                });
}

void GeometricMultigrid::smooth(std::size_t depth, double weight) {
    detail::GridLevel& level = levels_[depth];
    level.grid.exchange(level.solution, 1);
    product_ = level.sweep(level.solution, [weight, b = rhs(depth).data(), x = level.solution.data(),
                                            next = level.spare.data()](Index i, double Ax, double inverse_diagonal) {
        next[i] = x[i] + weight * inverse_diagonal * (b[i] - Ax);
        return b[i] * next[i];
    });
    std::swap(level.solution, level.spare);
}

void GeometricMultigrid::restrict_residual(std::size_t depth) {
    detail::GridLevel& level = levels_[depth];
    level.grid.exchange(level.solution, 1);
    level.sweep(level.solution, [b = rhs(depth).data(), residual = level.spare.data()](Index i, double Ax, double) {
        residual[i] = b[i] - Ax;
        return 0.0;
    });
    if (level.grid.ranks().count() > 1) {
        level.grid.exchange(level.spare, 1);
    }
    transfers_[depth].restrict_to(StaggeredTransfer::in_cells, level.spare, levels_[depth + 1].rhs);
}

void GeometricMultigrid::add_correction(std::size_t depth) {
    detail::GridLevel& coarse = levels_[depth + 1];
    if (coarse.grid.ranks().count() > 1) {
        coarse.grid.exchange(coarse.solution, 1);
    }
    transfers_[depth].add_prolonged(StaggeredTransfer::in_cells, coarse.solution, levels_[depth].solution);
}

const ScalarField& GeometricMultigrid::precondition(const ScalarField& b) {
    finest_rhs_ = &b;
    v_cycle(*this);
    return levels_.front().solution;
}

int GeometricMultigrid::solve(ScalarField& b, ScalarField& x, double tolerance, double floor) {
    detail::GridLevel& finest = levels_.front();
    const Grid& grid = finest.grid;
    if (grid.whole().cells() == 1) {
        x.fill(0);
        return 0;
    }
    const auto apply = [&](ScalarField& direction) {
        grid.exchange(direction, 1);
        double* const q = finest.spare.data();
        const double product = finest.sweep(direction, [q, d = direction.data()](Index i, double Ad, double) {
            q[i] = Ad;
            return d[i] * Ad;
        });
        return Image{q, grid.ranks().sum(product)};
    };
    const auto cycle = [&](const ScalarField& r) {
        const double* const z = precondition(r).data();
        return Image{z, grid.ranks().sum(product_)};
    };
    discrete::remove_mean(grid, b);
    const int iterations =
        conjugate_gradients(rows_, apply, cycle, b, x, direction_,
                            {.tolerance = tolerance, .floor = floor, .most_iterations = 300, .trusts_rate = true});
    discrete::remove_mean(grid, x);
    return iterations;
}

} // namespace meniscus::linalg
