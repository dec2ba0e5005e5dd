#include "stress_level.hpp"

#include <meniscus/numerics/materials.hpp>

namespace meniscus::stokes {
namespace {

using Components = std::array<const double*, 3>;

Components components(const VectorField& v) {
    return {v[0].data(), v[1].data(), v[2].data()};
}

Index stride(const Strides& s, int axis) {
    return axis == 0 ? 1 : s[axis];
}

/// dv_c/da + dv_a/dc, on the upper face along a of the control volume of v_c[i].
double strain(const Components& v, const Strides& s, int c, int a, Index i) {
    return (v[c][i + stride(s, a)] - v[c][i]) + (v[a][i + stride(s, c)] - v[a][i]);
}

struct Varying {
    Strides s;
    const double* cell_mass;
    std::array<const double*, 4> parts;
    Components inverse_diagonals;

    [[nodiscard]] double mass(int c, Index i) const { return face_mean(cell_mass, i, stride(s, c)); }
    /// Where `strain` is.
    [[nodiscard]] double mu(int c, int a, Index i) const {
        return a == c ? parts[0][i + stride(s, c)] : parts[a + c][i];
    }
    [[nodiscard]] double inverse_diagonal(int c, Index i) const { return inverse_diagonals[c][i]; }
};

struct Walled : Varying {
    Components drags;

    [[nodiscard]] double mass(int c, Index i) const { return Varying::mass(c, i) + drags[c][i]; }
};

struct Uniform {
    Strides s;
    double m;
    double viscosity;
    double inverse;

    [[nodiscard]] double mass(int /*c*/, Index /*i*/) const { return m; }
    [[nodiscard]] double mu(int /*c*/, int /*a*/, Index /*i*/) const { return viscosity; }
    [[nodiscard]] double inverse_diagonal(int /*c*/, Index /*i*/) const { return inverse; }
};

Varying varying_of(const StressLevel& level, const VectorField& inverse_diagonal) {
    const auto& mu = level.viscosity;
    return {level.grid.strides(),
            level.mass.data(),
            {mu[0].data(), mu[1].data(), mu[2].data(), mu[3].data()},
            components(inverse_diagonal)};
}

/// The components go together, since they share half of their strains.
template <int Dimension, class Fluid, class Term>
void update_cell(Index i, const Components& v, const std::array<double*, 3>& out, const Fluid& fluid,
                 const Term& term) {
    Vector value{};
    for_each_axis<Dimension>([&](auto c) {
        double Av = fluid.mass(c, i) * v[c][i];
        for_each_axis<Dimension>([&](auto a) {
            const Index below = i - stride(fluid.s, a);
            Av -= fluid.mu(c, a, i) * strain(v, fluid.s, c, a, i);
            Av += fluid.mu(c, a, below) * strain(v, fluid.s, c, a, below);
        });
        value[c] = term(c, i, Av, fluid.inverse_diagonal(c, i));
    });
    for_each_axis<Dimension>([&](auto c) { out[c][i] = value[c]; });
}

template <int Dimension, class Fluid, class Term>
void update_cells(Index begin, Index end, const Components v, const std::array<double*, 3> out, const Fluid fluid,
                  const Term term) {
#pragma GCC ivdep
    for (Index i = begin; i < end; ++i) {
        update_cell<Dimension>(i, v, out, fluid, term);
    }
}

template <int Dimension>
double energy_in_cell(Index i, const Components& v, const Varying& fluid) {
    double sum = 0;
    for_each_axis<Dimension>([&](auto c) {
        sum += fluid.mass(c, i) * v[c][i] * v[c][i];
        for_each_axis<Dimension>([&](auto a) {
            if constexpr (a <= c) {
                const Index at = a == c ? i - stride(fluid.s, c) : i;
                const double rate = strain(v, fluid.s, c, a, at);
                sum += (a == c ? 0.5 : 1) * fluid.mu(c, a, at) * rate * rate;
            }
        });
    });
    return sum;
}

/// How much of a viscosity goes into the diagonal: the sum of the magnitudes that its strain puts into the row. Along
/// an axis of one cell no differences are left, but for the drag of a wall.
double diagonal_share(const Grid& grid, int c, int a, int end) {
    if (grid.whole().high[a] == 1) {
        return a != c && holds_tangents(grid.side(a, end)) ? 2 : 0;
    }
    return grid.whole().high[c] == 1 ? 2 : 4;
}

template <int Dimension>
double inverse_diagonal_at(Index i, int c, const Varying& fluid, const std::array<Vector, 2>& shares) {
    double sum = fluid.mass(c, i) * (1 / StressLevel::inertial_eigenvalue);
    for_each_axis<Dimension>([&](auto a) {
        sum += shares[0][a] * fluid.mu(c, a, i - stride(fluid.s, a)) + shares[1][a] * fluid.mu(c, a, i);
    });
    return 1 / sum;
}

template <int Dimension>
double resistance_in_cell(Index i, const Varying& fluid) {
    double sum = 0;
    for_each_axis<Dimension>(
        [&](auto c) { sum += fluid.inverse_diagonal(c, i) + fluid.inverse_diagonal(c, i - stride(fluid.s, c)); });
    const double of_faces =
        0.5 / (sum > 0 ? sum : 1.0) - fluid.cell_mass[i] * (0.25 / Dimension / StressLevel::inertial_eigenvalue);
    const double own = 2 * fluid.parts[0][i];
    return of_faces > own ? of_faces : own;
}

} // namespace

void fill_homogeneous_halo(const Grid& grid, VectorField& v, int reach) {
    const Box all = grid.local().grown(reach, grid.dimension());
    for (int c = 0; c < grid.dimension(); ++c) {
        grid.exchange(v[c], reach);
        for (int a = 0; a < grid.dimension(); ++a) {
            for (int end = 0; end < 2 && !grid.periodic(a); ++end) {
                if (a != c && !holds_tangents(grid.side(a, end))) {
                    continue;
                }
                const double r = a == c ? 0 : grid.reflection(a, end);
                const int layer = end == 0 ? -1 : grid.whole().high[a] - (a == c ? 1 : 0);
                for_each_row(intersection(all, all.layer(a, layer)), [&](const Cell& first, int length) {
                    double* const row = &v[c].at(first);
                    std::transform(row, row + length, row, [r](double x) { return r * x; });
                });
            }
        }
    }
}

StressLevel::StressLevel(const Grid& own)
    : grid(own), rows(own), mass(own.layout()), inverse_diagonal_(own.layout()),
      varying_(static_cast<std::size_t>(own.local().layer(0, 0).cells()), Stretch{0, own.local().extent(0)}) {
    for (int part = 0; part < (own.dimension() == 3 ? 4 : 2); ++part) {
        viscosity[part] = ScalarField(own.layout());
    }
}

void StressLevel::set_materials(const MaterialField& rho, const MaterialField& mu, double inertia) {
    const auto copy = [&](const MaterialField& material, int part, double factor, ScalarField& to) {
        for_each_cell(grid.layout(), grid.local().grown(1, grid.dimension()),
                      [=, background = material.background(), excess = material.excess(part).data(),
                       out = to.data()](Index i) { out[i] = factor * (background + excess[i]); });
    };
    copy(rho, 0, inertia, mass);
    for (int part = 0; part < mu.parts(); ++part) {
        copy(mu, part, 1, viscosity[part]);
    }
    if (mu.parts() == 1) {
        average_to_edges(mu.edge_mean);
    }
    if (walls) {
        return;
    }
    find_diagonal();
    usual_mass_ = inertia * rho.background();
    usual_viscosity_ = mu.background();
    Stretch* stretch = varying_.data();
    for_each_row(grid.local(), [&](const Cell& first, int length) {
        Stretch near = numerics::varying_near(rho, first, length);
        near.cover(numerics::varying_near(mu, first, length));
        // Whole registers keep the loads of all three parts of the row aligned.
        *stretch++ = near.empty() ? Stretch{length, length}
                                  : Stretch{(near.low - first[0]) / lanes * lanes,
                                            std::min((near.high - first[0] + lanes - 1) / lanes * lanes, length)};
    });
}

void StressLevel::average_to_edges(Mean mean) {
    for (int b = 1; b < grid.dimension(); ++b) {
        for (int a = 0; a < b; ++a) {
            Box edges = grid.local();
            --edges.low[a];
            --edges.low[b];
            for_each_cell(grid.layout(), edges,
                          [mean, sa = grid.strides()[a], sb = grid.strides()[b], mu = viscosity[0].data(),
                           out = viscosity[a + b].data()](Index i) {
                              out[i] = numerics::edge_mean(mean, mu[i], mu[i + sa], mu[i + sb], mu[i + sa + sb]);
                          });
        }
    }
}

void StressLevel::add_walls(Walls own, numerics::FluidRows fluid) {
    walls = std::move(own);
    rows = std::move(fluid);
    inverse_diagonal_ = VectorField(grid.layout());
    walls->find_mirrors(grid, rows);
}

void StressLevel::fill_halo(VectorField& v) const {
    walls ? walls->fill_halo(grid, v) : fill_homogeneous_halo(grid, v);
}

void StressLevel::set_walls(const Device* device) {
    Walls& own = walls.value();
    const Strides& s = grid.strides();
    for (int c = 0; c < grid.dimension(); ++c) {
        if (device == nullptr) {
            // A drag below zero takes back part of the links to closed faces, and must not take more.
            rows.for_each([next = s[c], mu = viscosity[0].data(), unit = own.unit_drag[c].data(),
                           drag = own.drag[c].data()](Index i) {
                const double least = mu[i] < mu[i + next] ? mu[i] : mu[i + next];
                drag[i] = unit[i] * (unit[i] > 0 ? face_mean(mu, i, next) : least);
            });
            continue;
        }
        for (const Device::WallFace& face : device->wall_faces[c]) {
            own.drag[c][face.face] = face.drag * numerics::wall_viscosity(grid, face, [&](int a, Index i) {
                                         return a == c ? viscosity[0][i + s[c]] : viscosity[a + c][i];
                                     });
        }
    }
    for (const Index cell : own.held_cells) {
        viscosity[0][cell] = 0;
    }
    find_diagonal();
    for (int c = 0; c < grid.dimension(); ++c) {
        rows.for_each(
            [open = own.is_open[c].data(), drag = own.drag[c].data(), inverse = inverse_diagonal_[c].data()](Index i) {
                inverse[i] *= open[i] / (1 + inverse[i] * (drag[i] > 0 ? drag[i] : 0.0) * (1 / inertial_eigenvalue));
            });
    }
}

void StressLevel::find_diagonal() {
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int axes = decltype(dimension)::value;
        for_each_axis<axes>([&](auto c) {
            std::array<Vector, 2> shares{};
            for (int a = 0; a < axes; ++a) {
                shares[0][a] = diagonal_share(grid, c, a, 0);
                shares[1][a] = diagonal_share(grid, c, a, 1);
            }
            rows.for_each([=, fluid = varying_of(*this, inverse_diagonal_), out = inverse_diagonal_[c].data()](
                              Index i) { out[i] = inverse_diagonal_at<axes>(i, c, fluid, shares); });
        });
    });
}

// In one fluid, half of the faces' diagonals in series is 2 mu and a part of the mass.
void StressLevel::find_resistance(ScalarField& out) {
    for (int c = 0; c < grid.dimension(); ++c) {
        grid.exchange_along(inverse_diagonal_[c], c);
    }
    with_dimension(grid.dimension(), [&](auto dimension) {
        rows.for_each([fluid = varying_of(*this, inverse_diagonal_), out = out.data()](Index i) {
            out[i] = resistance_in_cell<decltype(dimension)::value>(i, fluid);
        });
    });
}

template <class Term>
void StressLevel::sweep(const VectorField& v, VectorField& out, Term term) const {
    const Varying varying = varying_of(*this, inverse_diagonal_);
    const Uniform uniform{grid.strides(), usual_mass_, usual_viscosity_,
                          1 / (usual_mass_ / inertial_eigenvalue + 8 * grid.dimension() * usual_viscosity_)};
    const Components from = components(v);
    const std::array to{out[0].data(), out[1].data(), out[2].data()};
    with_dimension(grid.dimension(), [&](auto dimension) {
        constexpr int axes = decltype(dimension)::value;
        if (walls) {
            vectorized([=, this, fluid = Walled{varying, components(walls->drag)}] {
                for (const auto& [first, length] : rows.parts()) {
                    update_cells<axes>(grid.index(first), grid.index(first) + length, from, to, fluid, term);
                }
            });
            return;
        }
        vectorized([=, this] {
            const Stretch* near = varying_.data();
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index row = grid.index(first);
                for (Stretch part{0, near->low}; part.low < length; part = {std::max(near->high, part.high), length}) {
                    update_cells<axes>(row + part.low, row + part.high, from, to, uniform, term);
                }
                update_cells<axes>(row + near->low, row + near->high, from, to, varying, term);
                ++near;
            });
        });
    });
}

void StressLevel::apply(const VectorField& v, const ScalarField& q, VectorField& out) const {
    sweep(v, out, [s = grid.strides(), q = q.data()](int c, Index i, double Av, double) {
        return Av + (q[i + stride(s, c)] - q[i]);
    });
    for (int c = 0; c < grid.dimension() && walls; ++c) {
        for (const Index i : walls->long_faces[c]) {
            out[c][i] += (numerics::WalledPoisson::held_length - 1) * (out[c][i] - (q[i + grid.strides()[c]] - q[i]));
        }
    }
}

void StressLevel::residual(const VectorField& v, const VectorField& b, VectorField& out) const {
    sweep(v, out, [b = components(b)](int c, Index i, double Av, double) { return b[c][i] - Av; });
    for (int c = 0; c < grid.dimension() && walls; ++c) {
        rows.for_each([weight = walls->weight[c].data(), r = out[c].data()](Index i) { r[i] *= weight[i]; });
    }
}

void StressLevel::smooth(const VectorField& v, const VectorField& b, double weight, VectorField& out) const {
    sweep(v, out, [weight, v = components(v), b = components(b)](int c, Index i, double Av, double inverse_diagonal) {
        return v[c][i] + weight * inverse_diagonal * (b[c][i] - Av);
    });
}

void StressLevel::smooth_from_zero(const VectorField& b, double weight, VectorField& out) const {
    for (int c = 0; c < grid.dimension(); ++c) {
        rows.for_each([weight, inverse = inverse_diagonal_[c].data(), b = b[c].data(), v = out[c].data()](Index i) {
            v[i] = weight * inverse[i] * b[i];
        });
    }
}

double StressLevel::energy(const VectorField& v) const {
    return with_dimension(grid.dimension(), [&](auto dimension) {
        return rows.sum([v = components(v), fluid = varying_of(*this, inverse_diagonal_)](Index i) {
            return energy_in_cell<decltype(dimension)::value>(i, v, fluid);
        });
    });
}

} // namespace meniscus::stokes
