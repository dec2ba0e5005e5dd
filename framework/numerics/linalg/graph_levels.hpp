/// The coarse levels of a GraphLaplacian.
#pragma once

#include "cholesky.hpp"

#include <meniscus/field.hpp>
#include <meniscus/linalg/v_cycle.hpp>

namespace meniscus::linalg::detail {

class GraphLevels final : public Hierarchy {
public:
    GraphLevels(const Grid& grid, const ScalarField& is_node, const VectorField& is_edge);

    void set_coefficients(const VectorField& weights, const ScalarField* shift);
    /// The transfers between the grid and the first level.
    void restrict_from_grid(const ScalarField& residual);
    void add_to_grid(ScalarField& x) const;

    [[nodiscard]] std::size_t levels() const override { return levels_.size(); }
    [[nodiscard]] std::span<const double> weights(std::size_t /*depth*/) const override { return jacobi_weights_; }
    void smooth_from_zero(std::size_t depth, double weight) override;
    void smooth(std::size_t depth, double weight) override;
    void restrict_residual(std::size_t depth) override;
    void add_correction(std::size_t depth) override;
    bool solve_coarsest() override;

private:
    struct Level {
        explicit Level(Coarsening from_finer);
        /// Calls `body(node, (b - A x)[node])`.
        template <class Body>
        void for_each_residual(Body body);

        Coarsening from;
        /// Of the diagonal.
        std::vector<double> inverse;
        std::vector<double> x;
        std::vector<double> b;
        std::vector<double> spare;
    };
    /// A face of the grid, and the entry or the node of the first level that it adds to.
    struct Source {
        Index face;
        int target;
    };

    void add_levels(const Graph& finest);
    void finish(std::size_t depth, const Ranks& fine_ranks);

    const Grid& grid_;
    std::vector<double> jacobi_weights_;
    /// The grid index of each node.
    std::vector<Index> cells_;
    /// By axis: the edges between two coarse nodes, and those that lead to no node.
    std::array<std::vector<Source>, 3> edges_;
    std::array<std::vector<Source>, 3> dirichlet_edges_;
    std::vector<Level> levels_;
    std::optional<Cholesky> direct_;
};

} // namespace meniscus::linalg::detail
