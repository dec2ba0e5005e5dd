/// The iterative solver of the pressure equation: a Krylov method of PETSc with algebraic multigrid.
#include "../solve_counts.hpp"
#include "linear_system.hpp"

#include <meniscus/plugin.hpp>

#include <fmt/format.h>

namespace meniscus::petsc {

namespace {

constexpr std::string_view krylov_options = "-ksp_type cg -ksp_max_it 1000 ";

#ifdef PETSC_HAVE_HYPRE
// This coarsening and interpolation keep the coarse stencils small in 3D. The coarsest matrix is singular, so it is
// smoothed rather than eliminated.
constexpr std::string_view multigrid_options =
    "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "
    "-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_no_CF -pc_hypre_boomeramg_relax_type_all l1scaled-SOR/Jacobi ";
#else
constexpr std::string_view multigrid_options = "-pc_type gamg -mg_coarse_pc_type svd ";
#endif

} // namespace

class Petsc final : public Stage, public PoissonSolver {
public:
    static void describe(Description& d) {
        d.role("poisson").summary("Solves the pressure equation with PETSc: conjugate gradients and multigrid.");
        d.outside_steps().offers(services::poisson);
        d.parameter<std::string>("options", "", "PETSc options, such as '-ksp_type gmres -pc_type gamg'.");
        d.parameter<double>("tolerance", 1e-10, "By how much a solve with constant coefficients reduces its error.")
            .above(0)
            .at_most(0.1);
    }

    explicit Petsc(const Setup& setup)
        : setup_(setup), grid_(setup.grid()), tolerance_(setup.parameter<double>("tolerance")), counts_(setup) {
        if (grid_.whole().cells() > PETSC_MAX_INT) {
            throw InputError(fmt::format("this build of PETSc counts up to {} cells, and the grid has {}; use 'fft'",
                                         PETSC_MAX_INT, grid_.whole().cells()));
        }
        MPI_Comm communicator = MPI_Comm_f2c(grid_.ranks().communicator());
        petsc::start(communicator);
        read_options(communicator);
        setup.reserve_fields(85); // The matrix and its multigrid levels, as measured in 3D.
    }

    void solve(ScalarField& x) override {
        const Options::InForce options(*options_);
        if (!laplacian_) {
            laplacian_.emplace(grid_, [](int, Index) { return 1.0; });
        }
        record(laplacian_->solve(x, -1, x, true, tolerance_));
    }

    /// The multigrid levels are made anew each time, so a restarted run needs nothing from the solves before.
    std::optional<int> solve_variable(const MaterialField& density, const ScalarField& rhs, ScalarField& x,
                                      double tolerance) override {
        const Options::InForce options(*options_);
        const double unit = grid_.ranks().max(density[0]);
        LinearSystem system(grid_, [unit, rho = density.on_faces()](int axis, Index i) { return unit / rho(axis, i); });
        return record(system.solve(rhs, -unit, x, false, tolerance));
    }

    [[nodiscard]] bool knows_face_values() const override { return true; }
    [[nodiscard]] bool takes_faces() const override { return true; }

    int solve_on_faces(const FaceCoefficients& faces, ScalarField& rhs, ScalarField& x, double tolerance,
                       double /*floor*/) override {
        const Options::InForce options(*options_);
        double largest = std::numeric_limits<double>::min();
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            for_each_in(grid_.local(),
                        [&](const Cell& cell) { largest = std::max(largest, faces.mobility[axis].at(cell)); });
        }
        const double unit = 1 / grid_.ranks().max(largest);
        LinearSystem system(
            grid_, [&](int axis, Index i) { return unit * faces.mobility[axis][i]; }, &faces);
        return record(system.solve(rhs, unit, x, true, tolerance));
    }

    void measure(Sample& sample) override { counts_.report(sample); }

private:
    /// Tries the options on a solver without a matrix, so that a wrong name or number is refused before the run.
    void read_options(MPI_Comm communicator) {
        try {
            options_.emplace(
                fmt::format("{}{}{}", krylov_options, multigrid_options, setup_.parameter<std::string>("options")));
            const Options::InForce options(*options_);
            Owner<KSP, KSPDestroy> solver;
            check(KSPCreate(communicator, solver.receive()));
            check(KSPSetFromOptions(solver));
        } catch (const RunError& error) {
            throw InputError(fmt::format("'options' cannot be used. {}", error.what()));
        }
    }

    int record(int iterations) {
        if (iterations > 0 && !has_checked_options_) {
            has_checked_options_ = true;
            warn_of_unused_options();
        }
        return counts_.add(iterations);
    }

    /// Only a solve shows which options have an effect.
    void warn_of_unused_options() const {
        for (const std::string& name : options_->unused()) {
            if (multigrid_options.find("-" + name + " ") == std::string_view::npos) {
                setup_.warn(fmt::format("PETSc has no use for the option '-{}'", name));
            }
        }
    }

    Setup setup_;
    const Grid& grid_;
    double tolerance_;
    poisson::SolveCounts counts_;
    std::optional<Options> options_;
    std::optional<LinearSystem> laplacian_;
    bool has_checked_options_ = false;
};

} // namespace meniscus::petsc

MENISCUS_PLUGIN("petsc", meniscus::petsc::Petsc)
