#include "cholesky.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/error.hpp>

namespace meniscus::linalg::detail {

Cholesky::Cholesky(const Graph& graph) : matrix_(graph.nodes(), graph.nodes()) {
    DisjointSets sets(graph.places.size());
    std::vector<Eigen::Triplet<double>> pattern;
    for (int node = 0; node < graph.nodes(); ++node) {
        pattern.emplace_back(node, node);
        for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
            sets.join(node, graph.targets[entry]);
            pattern.emplace_back(graph.targets[entry], node);
        }
    }
    components_ = sets.labels();
    matrix_.setFromTriplets(pattern.begin(), pattern.end());
    factors_.analyzePattern(matrix_);
}

void Cholesky::factor(const Graph& graph) {
    struct Component {
        double shift = 0;
        double largest_diagonal = 0;
        int strongest = -1;
    };
    std::vector<Component> components(components_.size());
    for (int node = 0; node < graph.nodes(); ++node) {
        // A node alone, with no equation, must not stop the factorization.
        const double diagonal = graph.diagonal(node);
        matrix_.coeffRef(node, node) = diagonal > 0 ? diagonal : std::numeric_limits<double>::infinity();
        for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
            matrix_.coeffRef(graph.targets[entry], node) = -graph.weights[entry];
        }
        Component& own = components[components_[node]];
        own.shift += graph.shifts[node];
        if (diagonal > own.largest_diagonal) {
            own.largest_diagonal = diagonal;
            own.strongest = node;
        }
    }
    for (const Component& component : components) {
        if (component.shift == 0 && component.strongest >= 0) {
            matrix_.coeffRef(component.strongest, component.strongest) *= 2;
        }
    }
    factors_.factorize(matrix_);
    if (factors_.info() != Eigen::Success) {
        throw RunError("the coarsest level of a multigrid is singular: an open face has a coefficient of 0");
    }
}

void Cholesky::solve(const std::vector<double>& b, std::vector<double>& x) const {
    Eigen::VectorXd::Map(x.data(), matrix_.rows()) = factors_.solve(Eigen::VectorXd::Map(b.data(), matrix_.rows()));
}

} // namespace meniscus::linalg::detail
