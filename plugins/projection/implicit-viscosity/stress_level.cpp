#include "stress_level.hpp"

#include <meniscus/loops/cpu_launch.hpp>

namespace meniscus::stokes {
namespace {

using discrete::view_of;

constexpr auto for_each_in_rows = [](const auto& rows, auto... kernels) { rows.for_each(kernels...); };
constexpr auto sum_in_rows = [](const auto& rows, auto... kernels) { return rows.sum(kernels...); };

template <class Kernel, class Fluid>
auto bind(Kernel kernel, Fluid fluid) {
    return [kernel, fluid](Index i) { return kernel(fluid, i); };
}

/// The kernel that sets `out[c][i] = value(fluid, c, i)`. The components go together, since they share half of their
/// strains.
template <class Value>
auto setting(VectorField& out, Value value) {
    return [value, to = loops::CpuLaunch::write(out)]<class Fluid>(const Fluid& fluid, Index i) {
        Vector values{};
        for_each_axis<Fluid::dimension>([&](auto c) { values[c] = value(fluid, c, i); });
        for_each_axis<Fluid::dimension>([&](auto c) { to[c][i] = values[c]; });
    };
}

/// Along an axis of one cell no differences are left, but for the drag of a wall.
double diagonal_share(const Grid& grid, int c, int a, int end) {
    if (grid.whole().high[a] == 1) {
        return a != c && grid.reflection(a, end) < 1 ? usual_share / 2 : 0;
    }
    return grid.whole().high[c] == 1 ? usual_share / 2 : usual_share;
}

} // namespace

template <class Kernel, class Launch>
auto StressLevel::with_stored_fluid(Kernel kernel, Launch launch) const {
    return with_dimension(grid.dimension(), [&](auto dimension) {
        const Stored<dimension> stored{
            {{grid.strides()}},
            mass.data(),
            stored_masses(),
            {viscosity[0].data(), viscosity[1].data(), viscosity[2].data(), viscosity[3].data()},
            view_of(inverse_diagonal_)};
        if (walls.is_open[0].data() == nullptr) {
            return launch(rows, bind(kernel, stored));
        }
        const StoredWithWalls<dimension> fluid{stored, view_of(walls.is_open), view_of(walls.drag),
                                               view_of(walls.transfer_weight)};
        return launch(rows, bind(kernel, fluid));
    });
}

template <class Kernel, class Launch>
auto StressLevel::with_fluids(Kernel kernel, Launch launch) const {
    if (stores()) {
        return with_stored_fluid(kernel, launch);
    }
    return with_dimension(grid.dimension(), [&](auto dimension) {
        const double m = inertia_ * density_.background;
        const Uniform<dimension> ambient{{{grid.strides()}}, m, viscosity_.background};
        const NearDroplets<dimension> near{{{grid.strides()}}, m,         inertia_, density_.excess[0],
                                           face_density_,      viscosity_};
        return launch(material_rows_, bind(kernel, ambient), bind(kernel, near));
    });
}

StressLevel::StressLevel(const Grid& own, bool stores) : grid(own), rows(own) {
    if (stores) {
        mass = ScalarField(own.layout());
        inverse_diagonal_ = VectorField(own.layout());
        for (int part = 0; part < (own.dimension() == 3 ? 4 : 2); ++part) {
            viscosity[part] = ScalarField(own.layout());
        }
    }
}

void StressLevel::set_materials(const MaterialField& rho, const MaterialField& mu, double inertia) {
    loops::CpuLaunch launch(grid);
    inertia_ = inertia;
    density_ = launch.read(rho);
    face_density_ = rho.on_faces();
    viscosity_ = edges_.view(launch, mu);
    if (!stores()) {
        material_rows_.fit(rho, mu);
        return;
    }
    const auto copy = [&](const loops::MaterialView& material, int part, double factor, ScalarField& to) {
        launch.cells(grid.local().grown(1, grid.dimension()),
                     [factor, background = material.background, excess = material.excess[part],
                      out = to.data()](Index i) { out[i] = factor * (background + excess[i]); });
    };
    copy(density_, 0, inertia, mass);
    if (rho.has_faces() != (face_mass_[0].data() != nullptr)) {
        face_mass_ = rho.has_faces() ? VectorField(grid.layout()) : VectorField();
    }
    for (int c = 0; rho.has_faces() && c < grid.dimension(); ++c) {
        copy(density_, MaterialField::face_part(c), inertia, face_mass_[c]);
    }
    for (int part = 0; part < (grid.dimension() == 3 ? 4 : 2); ++part) {
        copy(viscosity_, part, 1, viscosity[part]);
    }
}

loops::FaceView StressLevel::stored_masses() const {
    if (face_mass_[0].data() != nullptr) {
        return {0, view_of(face_mass_), view_of(face_mass_)};
    }
    loops::FaceView masses{};
    for (int c = 0; c < grid.dimension(); ++c) {
        masses.below[c] = mass.data();
        masses.above[c] = mass.data() + grid.strides()[c];
    }
    return masses;
}

void StressLevel::add_walls(VectorField is_open, std::vector<Index> dirichlet_cells, discrete::FluidRows fluid) {
    walls = {std::move(is_open), VectorField(grid.layout()), VectorField(grid.layout()), std::move(dirichlet_cells)};
    rows = std::move(fluid);
    inverse_diagonal_ = VectorField(grid.layout());
}

void StressLevel::update_diagonal() {
    if (!stores()) {
        return;
    }
    for (const Index cell : walls.dirichlet_cells) {
        viscosity[0][cell] = 0;
    }
    std::array<DiagonalShares, 3> shares{};
    for (int c = 0; c < grid.dimension(); ++c) {
        for (int side = 0; side < 2 * grid.dimension(); ++side) {
            shares[c][side % 2][side / 2] = diagonal_share(grid, c, side / 2, side % 2);
        }
    }
    const auto inverse = [shares](const auto& fluid, int c, Index i) {
        return inverse_diagonal_of(fluid, c, i, shares[c]);
    };
    with_stored_fluid(setting(inverse_diagonal_, inverse), for_each_in_rows);
}

void StressLevel::find_schur_diagonal(ScalarField& out) {
    for (int c = 0; c < grid.dimension() && stores(); ++c) {
        grid.exchange_along(inverse_diagonal_[c], c);
    }
    with_fluids([to = out.data()](const auto& fluid, Index i) { to[i] = schur_diagonal_in_cell(fluid, i); },
                for_each_in_rows);
}

template <class Value>
void StressLevel::sweep(VectorField& out, Value value) const {
    with_fluids(setting(out, value), for_each_in_rows);
}

void StressLevel::apply(const VectorField& v, const ScalarField& q, const Vector& force, const VectorField* f,
                        VectorField& out) const {
    // One kernel serves both: without f, it loads v once more instead.
    const double sign = f != nullptr ? -1 : 1;
    const double share = f != nullptr ? 1 : 0;
    const Components b = view_of(f != nullptr ? *f : v);
    sweep(out, [sign, share, force, b, x = view_of(v), p = q.data()](const auto& fluid, int c, Index i) {
        return share * b[c][i] +
               sign * (viscous_operator(fluid, x, c, i) + discrete::gradient(fluid, p, c, i) - force[c]);
    });
}

void StressLevel::residual(const VectorField& v, const VectorField& b, VectorField& out) const {
    sweep(out, [x = view_of(v), rhs = view_of(b)](const auto& fluid, int c, Index i) {
        return fluid.transfer_weight(c, i) * (rhs[c][i] - viscous_operator(fluid, x, c, i));
    });
}

void StressLevel::smooth(const VectorField& v, const VectorField& b, double weight, VectorField& out) const {
    sweep(out, [weight, x = view_of(v), rhs = view_of(b)](const auto& fluid, int c, Index i) {
        return x[c][i] + weight * fluid.inverse_diagonal(c, i) * (rhs[c][i] - viscous_operator(fluid, x, c, i));
    });
}

void StressLevel::smooth_from_zero(const VectorField& b, double weight, VectorField& out) const {
    sweep(out, [weight, rhs = view_of(b)](const auto& fluid, int c, Index i) {
        return weight * fluid.inverse_diagonal(c, i) * rhs[c][i];
    });
}

double StressLevel::energy(const VectorField& v) const {
    return with_fluids([x = view_of(v)](const auto& fluid, Index i) { return energy_in_cell(fluid, x, i); },
                       sum_in_rows);
}

} // namespace meniscus::stokes
