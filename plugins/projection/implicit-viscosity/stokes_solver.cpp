/// Write the system as A v + B^T y = f and B v = g, where y is the pressure and the uniform force. GMRES is
/// preconditioned from the left by its lower block triangle,
///
///     z_v = A~^-1 r_v,       z_y = S~^-1 (B z_v - r_y).
///
/// A~^-1 is a V-cycle, and S~ stands for the Schur complement. For the pressure, S~^-1 = 2 mu - (div(grad / m))^-1,
/// which is exact for one fluid in a periodic box (Cahouet and Chabard, Int. J. Numer. Meth. Fluids 8, 1988; Cai et
/// al., Commun. Comput. Phys. 16, 2014).
///
/// Between walls a smooth pressure drives a flow as in a porous medium, so there 1 / m gives way to the mobility
/// K = 1 / (m + mu / phi), where phi is the velocity that a unit force drives at a unit viscosity.
///
/// The residual is measured in the norm of A~ and S~. That is close to the energy norm of the error on any grid, and it
/// comes free: A~ z_v and S~ z_y are the right-hand sides above.
#include "stokes_solver.hpp"

#include <meniscus/boundaries.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus::stokes {
namespace {

/// Up to this density ratio, one density serves in S~.
constexpr double mild_ratio = 2;

/// A guess that errs by more than this share of the flow is no measure of the accuracy that is needed.
constexpr double poor_guess = 0.03;

/// The digits that one cycle of GMRES can gain before its basis loses orthogonality.
constexpr double most_gain = 1e-6;

/// Each iteration of GMRES keeps a velocity and a pressure. Restarts after two cost about 15% more V-cycles, and save
/// 128 bytes a cell. That is worth it except beside solids, and on a grid where it is under 20 MB.
int first_restart(const Grid& grid) {
    constexpr Index small_grid = 150'000;
    return !discrete::is_plain_box(grid) || grid.whole().cells() <= small_grid ? 6 : 2;
}

/// A restart that leaves more than this share of the error has stalled, and the next may take twice the iterations.
constexpr double stall = 0.7;
constexpr int last_restart = 48;

bool needs_multigrid(const MaterialBounds& bounds) {
    return bounds.greatest_density > mild_ratio * bounds.least_density;
}

/// Whether no boundary can take up momentum along an axis.
bool is_free(const Grid& grid, int axis) {
    bool free = grid.periodic(axis);
    for (int other = 0; other < grid.dimension(); ++other) {
        for (int end = 0; end < 2; ++end) {
            free = free && (grid.periodic(other) || grid.side(other, end) == SideType::slip);
        }
    }
    return free;
}

void add_constant(const discrete::FluidRows& rows, double value, ScalarField& field) {
    rows.for_each([value, x = field.data()](Index i) { x[i] += value; });
}

void set_uniform(const discrete::Geometry& geometry, const Vector& value, VectorField& field) {
    for (int c = 0; c < geometry.grid().dimension(); ++c) {
        geometry.rows().for_each([own = value[c], x = field[c].data()](Index i) { x[i] = own; });
    }
}

double sum_of(const discrete::FluidRows& rows, const ScalarField& field) {
    return rows.sum([x = field.data()](Index i) { return x[i]; });
}

} // namespace

double StokesSolver::fields(const Setup& setup) {
    const int d = setup.grid().dimension();
    const double coefficients = d == 3 ? 5 : 3;
    const double levels = d + (coefficients + 4 * d) / ((1 << d) - 1);
    const double own = levels + 1 + (first_restart(setup.grid()) + 2) * (d + 1);
    if (!discrete::is_plain_box(setup.grid())) {
        return own + coefficients + 6 * d + discrete::PressureEquation::fields(setup);
    }
    const MaterialBounds bounds = MaterialBounds::of(setup.fluids().ambient, setup.fluids().droplet);
    return own + (needs_multigrid(bounds) ? linalg::GeometricMultigrid::fields(d) : 0);
}

StokesSolver::StokesSolver(discrete::PressureEquation& equation, std::vector<StokesTerm*> terms)
    : equation_(equation), geometry_(equation.geometry()), grid_(geometry_.grid()), terms_(std::move(terms)),
      viscous_(geometry_), gmres_(StokesSpace(grid_, geometry_.rows())), schur_diagonal_(grid_.layout()) {}

void StokesSolver::set_materials(const Step& step, double inertia) {
    const MaterialField& rho = *(rho_ = &step.read(fields::density));
    const MaterialField& mu = *(mu_ = &step.read(fields::viscosity));
    bounds_ = step.materials();
    inertia_ = inertia;
    viscous_.set_materials(rho, mu, inertia);
    viscous_.finest().find_schur_diagonal(schur_diagonal_);
    if (geometry_.is_box()) {
        equation_.set_density(rho, inertia);
        return;
    }
    equation_.set_mobility([&](int c) {
        return
            [c, s = grid_.strides()[c], m = inertia * rho.background(), inertia, density = rho.on_faces(),
             usual = mu.background(), excess_mu = mu.excess().data(), phi = viscous_.unit_flow()[c].data()](Index i) {
                const double sum = phi[i] * (m + inertia * density.excess(c, i)) + usual + face_mean(excess_mu, i, s);
                return phi[i] / (sum > 0 ? sum : 1.0);
            };
    });
}

// out = A v - h^2 L v + grad q - F, or f less that.
void StokesSolver::apply_momentum(const VectorField& v, const ScalarField& q, const Vector& force, const VectorField* f,
                                  VectorField& out) {
    const double sign = f != nullptr ? -1 : 1;
    finest().apply(v, q, force, f, out);
    for (StokesTerm* term : terms_) {
        term->add_force(v, -sign * grid_.spacing() * grid_.spacing(), out);
    }
    // The control volume of a Dirichlet face is longer, which multiplies the terms in v.
    for (const discrete::Geometry::DirichletFace& dirichlet : geometry_.dirichlet_faces()) {
        const int c = dirichlet.axis;
        const Index i = dirichlet.face;
        const double others = (f != nullptr ? (*f)[c][i] : 0) + sign * (q[i + grid_.strides()[c]] - q[i] - force[c]);
        out[c][i] += (dirichlet.length - 1) * (out[c][i] - others);
    }
}

void StokesSolver::precondition_pressure(ScalarField& rhs, ScalarField& z) {
    const discrete::PressureEquation::Approximation potential = equation_.precondition(
        rhs, z, needs_multigrid(bounds_) ? discrete::Preconditioner::multigrid : discrete::Preconditioner::poisson);
    geometry_.rows().for_each([q = z.data(), diagonal = schur_diagonal_.data(), b = rhs.data(),
                               factor = potential.factor,
                               x = potential.values.data()](Index i) { q[i] = diagonal[i] * b[i] + factor * x[i]; });
    geometry_.exchange(z);
}

// Sets z to the preconditioned image of x, or with f to its preconditioned residual, and `dual` to A~ z_v and S~ z_y.
template <class Any>
void StokesSolver::apply(const Any& x, const VectorField* f, Unknowns& z, Unknowns& dual) {
    apply_momentum(x.velocity, x.pressure, x.force, f, dual.velocity);
    viscous_.precondition(dual.velocity, z.velocity);

    // r_y is B v in the image, and g - B v in the residual.
    const double sign = f != nullptr ? 1 : -1;
    discrete::with_metric(grid_, [&](auto metric) {
        geometry_.rows().for_each([metric, sign, of_z = discrete::view_of(z.velocity),
                                   of_x = discrete::view_of(x.velocity), rhs = dual.pressure.data()](Index i) {
            rhs[i] = -discrete::outflow(metric, of_z, i) - sign * discrete::outflow(metric, of_x, i);
        });
    });
    // As in a projection, what the boundaries fail to balance is ignored.
    if (f != nullptr) {
        geometry_.remove_null_space(dual.pressure);
    }
    precondition_pressure(dual.pressure, z.pressure);

    dual.force = z.force = {};
    const Vector of_z = constrained_sums(z.velocity);
    const Vector of_x = constrained_sums(x.velocity);
    for (int c = 0; c < grid_.dimension(); ++c) {
        if (const std::optional<double>& mean = means_[c]) {
            const double wanted = f != nullptr ? *mean * static_cast<double>(grid_.whole().cells()) : 0;
            dual.force[c] = wanted - of_z[c] - sign * of_x[c];
            z.force[c] = dual.force[c] / response_[c];
        }
    }
}

Vector StokesSolver::constrained_sums(const VectorField& v) const {
    Vector sums{};
    if (means_ != Means{}) {
        for (int c = 0; c < grid_.dimension(); ++c) {
            sums[c] = means_[c] ? sum_of(geometry_.rows(), v[c]) : 0;
        }
        grid_.ranks().sum(sums);
    }
    return sums;
}

void StokesSolver::find_response() {
    VectorField& unit = gmres_.dual().velocity;
    set_uniform(geometry_, {means_[0] ? 1.0 : 0.0, means_[1] ? 1.0 : 0.0, means_[2] ? 1.0 : 0.0}, unit);
    viscous_.precondition(unit, gmres_.rhs().velocity);
    response_ = constrained_sums(gmres_.rhs().velocity);
}

// The error that round-off in the terms of the equation leaves, with a wide margin.
double StokesSolver::round_off(const Solution& x, double pressure_scale) const {
    const double stiffness = inertia_ * bounds_.least_density + bounds_.least_viscosity;
    double sum = geometry_.rows().sum([=, q = x.pressure.data()](Index i) {
        return (q[i] * q[i] + pressure_scale * pressure_scale) * (1 / stiffness);
    });
    for (int c = 0; c < grid_.dimension(); ++c) {
        sum += geometry_.rows().sum([usual = inertia_ * rho_->background() + mu_->background(), inertia = inertia_,
                                     rho = rho_->excess().data(), mu = mu_->excess().data(), v = x.velocity[c].data()](
                                        Index i) { return (usual + inertia * rho[i] + mu[i]) * v[i] * v[i]; });
    }
    return 1e-12 * std::sqrt(grid_.ranks().sum(sum));
}

// The sum of component c of h^2 L v over the box.
double StokesSolver::total_of_terms(const VectorField& v, int c) {
    VectorField& force = gmres_.dual().velocity;
    set_uniform(geometry_, {}, force);
    for (StokesTerm* term : terms_) {
        term->add_force(v, grid_.spacing() * grid_.spacing(), force);
    }
    return grid_.ranks().sum(sum_of(geometry_.rows(), force[c]));
}

// The norm hardly sees a uniform velocity where m is small, but an error in the total momentum would stay for good.
void StokesSolver::restore_means(const VectorField& f, Solution& x) {
    const discrete::FluidRows& rows = geometry_.rows();
    const loops::FaceView rho = rho_->on_faces();
    const auto masses = [&](const double* excess) {
        return [inertia = inertia_, usual = rho.background, excess](Index i) { return inertia * (usual + excess[i]); };
    };
    Vector shift{};
    const Vector sums = constrained_sums(x.velocity);
    for (int c = 0; c < grid_.dimension(); ++c) {
        if (const std::optional<double>& mean = means_[c]) {
            shift[c] = *mean - sums[c] / static_cast<double>(grid_.whole().cells());
        } else if (is_free(grid_, c)) {
            double lost = grid_.ranks().sum(
                rows.sum([below = masses(rho.below[c]), above = masses(rho.above[c]), b = f[c].data(),
                          v = x.velocity[c].data()](Index i) { return b[i] - 0.5 * (below(i) + above(i)) * v[i]; }));
            // Along a periodic axis, either side of the faces has the whole mass.
            double mass = grid_.ranks().sum(rows.sum(masses(rho.below[c])));
            if (!terms_.empty()) {
                VectorField& unit = gmres_.rhs().velocity;
                set_uniform(geometry_, {c == 0 ? 1.0 : 0.0, c == 1 ? 1.0 : 0.0, c == 2 ? 1.0 : 0.0}, unit);
                fill_homogeneous_halo(grid_, unit, 1);
                lost += total_of_terms(x.velocity, c);
                mass -= total_of_terms(unit, c);
            }
            shift[c] = lost / mass;
        }
    }
    for (int c = 0; c < grid_.dimension(); ++c) {
        if (shift[c] != 0) {
            add_constant(rows, shift[c], x.velocity[c]);
        }
    }
}

int StokesSolver::solve(const VectorField& f, const Means& means, double pressure_scale, const Settings& settings,
                        Solution& x) {
    means_ = means;
    if (means_ != Means{}) {
        find_response();
    }
    const auto T = [this](const Unknowns& from, Unknowns& to, Unknowns& dual) { apply(from, nullptr, to, dual); };
    int cycles = 0;
    int restart = first_restart(grid_);
    // The norms of the first and the last error, of the flow, and of round-off.
    double first = 0;
    double last = 0;
    double flow = 0;
    double floor = 0;
    for (bool is_done = false; !is_done;) {
        apply(x, &f, gmres_.rhs(), gmres_.dual());
        const double error = gmres_.rhs_norm();
        if (++cycles == 1) {
            first = error;
        } else if (error > stall * last) {
            restart = std::min(2 * restart, last_restart);
        }
        if (last >= poor_guess * flow) {
            flow = std::sqrt(grid_.ranks().sum(finest().energy(x.velocity)));
            floor = round_off(x, pressure_scale);
        }
        last = error;
        const double target = std::max(settings.tolerance * std::min(first, poor_guess * flow), floor);
        if (!std::isfinite(error) || (error > target && cycles >= settings.most_iterations)) {
            throw RunError(fmt::format(
                "the viscous solve did not converge: after {} V-cycles its residual is {:.2g} of the first, and should "
                "be {:.2g}. Raise 'most_iterations', or take shorter steps with time.safety. If the "
                "viscosities are over 1,000 times apart, bring them nearer, which hardly changes the flow",
                cycles, error / first, target / first));
        }
        // A flow that has died away is left alone before its squares underflow.
        if (error > 0 && error < 1e-130) {
            return cycles;
        }
        // The preconditioner does not know the other stages' terms, so with them T may be far from the identity.
        const auto [iterations, left] =
            gmres_.restart_cycle(x, T, error,
                                 {.target = std::max(target, most_gain * error),
                                  .most_iterations = std::min(restart, settings.most_iterations - cycles),
                                  .adds_residual = terms_.empty()});
        cycles += iterations;
        // A correction as large as the flow may leave a much smaller flow, and so a smaller target.
        is_done = left <= target && (iterations == 0 || error < 0.5 * flow);
    }
    // Beside solids no uniform velocity is divergence-free.
    if (geometry_.is_box()) {
        restore_means(f, x);
    }
    return cycles;
}

} // namespace meniscus::stokes
