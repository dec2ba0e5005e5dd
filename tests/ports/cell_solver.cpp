/// A Poisson solver that says nothing of values on faces, and fails if it is given any.
#include <meniscus/linalg/geometric_multigrid.hpp>
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

class CellSolver final : public Stage, public PoissonSolver {
public:
    static void describe(Description& d) {
        d.role("poisson").summary("Knows the density in cells alone.");
        d.outside_steps().offers(services::poisson);
    }

    explicit CellSolver(const Setup& setup)
        : grid_(setup.grid()), multigrid_(grid_), one_(grid_.layout()), rhs_(grid_.layout()) {
        one_.reset(1);
        multigrid_.set_density(one_);
    }

    void solve(ScalarField& x) override {
        for_each_in(grid_.local(), [&](const Cell& cell) { rhs_.at(cell) = -x.at(cell); });
        multigrid_.solve(rhs_, x, 1e-10);
    }

    std::optional<int> solve_variable(const MaterialField& /*density*/, const ScalarField& /*rhs*/, ScalarField& /*x*/,
                                      double /*tolerance*/) override {
        throw RunError("it was given a density");
    }

private:
    const Grid& grid_;
    linalg::GeometricMultigrid multigrid_;
    MaterialField one_;
    ScalarField rhs_;
};

} // namespace

MENISCUS_PLUGIN("cell-solver", CellSolver)
