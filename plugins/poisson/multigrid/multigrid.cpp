#include "../solve_counts.hpp"

#include <meniscus/discrete/geometry.hpp>
#include <meniscus/linalg/geometric_multigrid.hpp>
#include <meniscus/linalg/graph_laplacian.hpp>
#include <meniscus/numerics/pressure.hpp>
#include <meniscus/plugin.hpp>

#include <utility>

namespace meniscus {
namespace {

/// Offers the multigrids of meniscus/linalg as the service: the geometric one in a plain box, and the aggregating one
/// for coefficients on faces.
class MultigridPoisson final : public Stage, public PoissonSolver {
public:
    static void describe(Description& d) {
        d.role("poisson").summary("Solves the pressure equation by conjugate gradients and multigrid.");
        d.outside_steps().offers(services::poisson);
        d.parameter<double>("tolerance", 1e-10, "By how much a solve with constant coefficients reduces its error.")
            .at_least(1e-14)
            .at_most(0.1);
    }

    explicit MultigridPoisson(const Setup& setup)
        : grid_(setup.grid()), tolerance_(setup.parameter<double>("tolerance")), counts_(setup) {
        setup.reserve_fields(discrete::is_plain_box(grid_) ? linalg::GeometricMultigrid::fields(grid_.dimension()) + 2
                                                           : linalg::GraphLaplacian::fields);
    }

    void solve(ScalarField& x) override {
        BoxWork& work = box_work();
        if (!std::exchange(work.has_unit_density, true)) {
            work.multigrid.set_density(work.unit_density);
        }
        for_each_cell(grid_, [b = work.residual.data(), x = x.data()](Index i) { b[i] = -x[i]; });
        counts_.add(work.multigrid.solve(work.residual, x, tolerance_));
    }

    std::optional<int> solve_variable(const MaterialField& density, const ScalarField& rhs, ScalarField& x,
                                      double tolerance) override {
        BoxWork& work = box_work();
        work.multigrid.set_density(density);
        work.has_unit_density = false;
        double* const change = work.change.data();
        for_each_cell(grid_, [change, x = x.data()](Index i) { change[i] = x[i]; });
        numerics::weighted_laplacian(grid_, density, numerics::Weight::inverse_density, work.change, work.residual);
        for_each_cell(grid_, [r = work.residual.data(), b = rhs.data()](Index i) { r[i] -= b[i]; });
        const int iterations = work.multigrid.solve(work.residual, work.change, tolerance);
        for_each_cell(grid_, [change, x = x.data()](Index i) { x[i] += change[i]; });
        return counts_.add(iterations);
    }

    [[nodiscard]] bool knows_face_values() const override { return true; }
    [[nodiscard]] bool takes_faces() const override { return true; }

    int solve_on_faces(const FaceCoefficients& faces, ScalarField& rhs, ScalarField& x, double tolerance,
                       double floor) override {
        linalg::GraphLaplacian& graph = graph_ ? *graph_ : graph_.emplace(grid_, faces.is_unknown, faces.is_open);
        graph.set_coefficients(faces.mobility);
        return counts_.add(graph.solve(rhs, x, tolerance, floor));
    }

    void measure(Sample& sample) override { counts_.report(sample); }

private:
    struct BoxWork {
        explicit BoxWork(const Grid& grid)
            : multigrid(grid), residual(grid.layout()), change(grid.layout()), unit_density(grid.layout()) {
            unit_density.reset(1);
        }

        linalg::GeometricMultigrid multigrid;
        ScalarField residual;
        ScalarField change;
        MaterialField unit_density;
        bool has_unit_density = false;
    };

    BoxWork& box_work() { return box_work_ ? *box_work_ : box_work_.emplace(grid_); }

    const Grid& grid_;
    double tolerance_;
    poisson::SolveCounts counts_;
    std::optional<BoxWork> box_work_;
    std::optional<linalg::GraphLaplacian> graph_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("multigrid", meniscus::MultigridPoisson)
