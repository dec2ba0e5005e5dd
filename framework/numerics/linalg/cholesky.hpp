/// The direct solver of the coarsest graph, which one rank has whole.
#pragma once

#include "graph.hpp"

#include <Eigen/SparseCholesky>

namespace meniscus::linalg::detail {

class Cholesky {
public:
    /// Takes the graph's structure.
    explicit Cholesky(const Graph& graph);
    /// One node of each connected component without a shift gets one, which removes the null space.
    void factor(const Graph& graph);
    void solve(const std::vector<double>& b, std::vector<double>& x) const;

private:
    /// By node: the number of its connected component.
    std::vector<int> components_;
    Eigen::SparseMatrix<double> matrix_;
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

} // namespace meniscus::linalg::detail
