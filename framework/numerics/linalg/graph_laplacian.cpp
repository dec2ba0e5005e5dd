#include <meniscus/linalg/graph_laplacian.hpp>

#include "graph_levels.hpp"

#include <meniscus/discrete/geometry.hpp>
#include <meniscus/discrete/operators.hpp>
#include <meniscus/linalg/conjugate_gradients.hpp>

namespace meniscus::linalg {

GraphLaplacian::GraphLaplacian(const Grid& grid, const ScalarField& is_node, const VectorField& is_edge)
    : grid_(grid), rows_(grid, is_node, is_edge), jacobi_weights_(laplacian_weights(grid.dimension())),
      zero_(grid.layout()), inverse_(grid.layout()), solution_(grid.layout()), spare_(grid.layout()),
      direction_(grid.layout()), coarse_(std::make_unique<detail::GraphLevels>(grid, is_node, is_edge)) {
    rows_.for_each([from = is_node.data(), to = inverse_.data()](Index i) { to[i] = from[i]; });
}

GraphLaplacian::~GraphLaplacian() = default;

void GraphLaplacian::set_coefficients(const VectorField& weights, const ScalarField* shift) {
    weights_ = &weights;
    shift_ = shift != nullptr ? shift->data() : zero_.data();
    discrete::with_metric(grid_, [&](auto metric) {
        rows_.for_each([metric, K = discrete::on_faces(weights), s = shift_, inverse = inverse_.data()](Index i) {
            // A negative shift must not weaken the diagonal that the smoother divides by.
            const double diagonal = discrete::laplacian_diagonal(metric, K, i) + (s[i] > 0 ? s[i] : 0.0);
            inverse[i] = (inverse[i] > 0 ? 1.0 : 0.0) / (diagonal > 0 ? diagonal : 1.0);
        });
    });
    coarse_->set_coefficients(weights, shift);
}

/// Calls `body(Ax)`, where `Ax(index)` is (A x)[index].
template <class Body>
decltype(auto) GraphLaplacian::with_product(ScalarField& x, Body body) {
    discrete::exchange_across_faces(grid_, x);
    return discrete::with_metric(grid_, [&](auto metric) {
        return body([metric, K = discrete::on_faces(*weights_), s = shift_, p = x.data()](Index i) {
            return s[i] * p[i] - discrete::laplacian(metric, K, p, i);
        });
    });
}

void GraphLaplacian::smooth_from_zero(std::size_t /*depth*/, double weight) {
    rows_.for_each([weight, b = rhs_, inverse = inverse_.data(), x = solution_.data()](Index i) {
        x[i] = weight * inverse[i] * b[i];
    });
}

void GraphLaplacian::smooth(std::size_t /*depth*/, double weight) {
    with_product(solution_, [&](auto Ax) {
        rows_.for_each([Ax, weight, b = rhs_, inverse = inverse_.data(), x = solution_.data(),
                        next = spare_.data()](Index i) { next[i] = x[i] + weight * inverse[i] * (b[i] - Ax(i)); });
    });
    std::swap(solution_, spare_);
}

void GraphLaplacian::restrict_residual(std::size_t /*depth*/) {
    with_product(solution_, [&](auto Ax) {
        rows_.for_each([Ax, b = rhs_, residual = spare_.data()](Index i) { residual[i] = b[i] - Ax(i); });
    });
    coarse_->restrict_from_grid(spare_);
}

bool GraphLaplacian::solve_coarsest() {
    v_cycle(*coarse_);
    return true;
}

void GraphLaplacian::add_correction(std::size_t /*depth*/) {
    coarse_->add_to_grid(solution_);
}

const ScalarField& GraphLaplacian::precondition(const ScalarField& b) {
    rhs_ = b.data();
    v_cycle(*this);
    return solution_;
}

int GraphLaplacian::solve(ScalarField& b, ScalarField& x, double tolerance, double floor) {
    const auto apply = [&](ScalarField& direction) {
        const double product = with_product(direction, [&](auto Ad) {
            return rows_.sum([Ad, d = direction.data(), q = spare_.data()](Index i) {
                q[i] = Ad(i);
                return d[i] * q[i];
            });
        });
        return Image{spare_.data(), grid_.ranks().sum(product)};
    };
    const auto cycle = [&](const ScalarField& residual) {
        const double* const z = precondition(residual).data();
        return Image{z, grid_.ranks().sum(rows_.sum([z, r = residual.data()](Index i) { return r[i] * z[i]; }))};
    };
    const int iterations =
        conjugate_gradients(rows_, apply, cycle, b, x, direction_,
                            {.tolerance = tolerance, .floor = floor, .most_iterations = 500, .trusts_rate = true});
    discrete::exchange_across_faces(grid_, x);
    return iterations;
}

} // namespace meniscus::linalg
