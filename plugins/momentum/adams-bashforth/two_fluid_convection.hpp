/// Convection beside an interface with a large density ratio, where each fluid is convected by itself.
///
/// With the heavy fluid's share m of a face's mass, and the velocity H that it has on either side of the interface,
///
///     u* = m (H - dt H . grad H) + (1 - m) (u - dt u . grad u).
///
/// H is the velocity itself in the heavy fluid, and `fields::heavy_velocity` in the light one. The heavy fluid that a
/// face gains in a step comes with the velocity of its surroundings, and not with that of the light fluid which was
/// there. Both terms are upwind: the first of third order, and the second, in a layer that is not resolved, of first.
#pragma once

#include <meniscus/numerics/extension.hpp>
#include <meniscus/numerics/momentum_sweep.hpp>

#include <utility>

namespace meniscus::adams_bashforth {

class TwoFluidConvection {
public:
    static constexpr int reach = 2;

    static void describe(Description& d) {
        d.reads_previous(fields::heavy_velocity, Reach{reach});
        d.keeps(last_share);
    }

    static void start(Step& step) {
        const numerics::HeavyShare share(step.problem().fluids.value(), step.read(fields::density));
        VectorField& last = step.write(last_share);
        for_each_face(step.grid(), [&last, share](int c, Index i) { last[c][i] = share(c, i); });
    }

    /// Before the sweep: finds what must be added to its convection, which is the term `usual`.
    template <class Term>
    void prepare(Step& step, const numerics::MidstepVelocity& v, const Term& usual) {
        const Grid& grid = step.grid();
        const MaterialField& density = step.read(fields::density);
        const numerics::HeavyShare share(step.problem().fluids.value(), density);
        for (int c = 0; c < grid.dimension(); ++c) {
            changes_[c].clear();
            ScalarField& last = step.write(last_share)[c];
            for_each_near(grid, density, c, [&](Index i) {
                const double before = std::exchange(last[i], share(c, i));
                if (is_mixed(grid, share, c, i)) {
                    changes_[c].push_back({i, change(step, share, v, c, i, before) - change_by(usual, grid, v, c, i)});
                }
            });
        }
    }

    void apply(VectorField& velocity) const {
        for (int c = 0; c < 3; ++c) {
            for (const auto& [face, value] : changes_[c]) {
                velocity[c][face] += value;
            }
        }
        velocity.peak.reset();
    }

private:
    static constexpr Field<VectorField> last_share{"last_heavy_share"};

    /// Calls `body(index)` for the inner faces across an axis that have any droplet in their reach.
    template <class Body>
    static void for_each_near(const Grid& grid, const MaterialField& density, int c, Body body) {
        const Box rows = intersection(grid.inner_faces(c), density.varying().grown(reach, grid.dimension()));
        for_each_row(rows, [&](Cell cell, int length) {
            IndexRange near;
            for_each_row(Box{{}, {1, 1, 1}}.shifted(cell).grown(reach, grid.dimension()),
                         [&](const Cell& row, int /*length*/) { near.cover(density.range(row)); });
            const Index origin = grid.index(cell) - cell[0];
            const int end = near.empty() ? 0 : std::min(near.high + reach, cell[0] + length);
            for (int x = std::max(near.low - reach, cell[0]); x < end; ++x) {
                body(origin + x);
            }
        });
    }

    [[nodiscard]] static bool is_mixed(const Grid& grid, const numerics::HeavyShare& share, int c, Index i) {
        const double own = share(c, i);
        bool differs = own > 0 && own < 1;
        for (int a = 0; a < grid.dimension(); ++a) {
            for (const int n : {-2, -1, 1, 2}) {
                differs = differs || share(c, i + n * grid.strides()[a]) != own;
            }
        }
        return differs;
    }

    template <class Term>
    [[nodiscard]] static double change_by(const Term& term, const Grid& grid, const numerics::MidstepVelocity& v, int c,
                                          Index i) {
        using discrete::Offset;
        const auto around = [&](Offset own) {
            return [&, own](int a, Offset at) { return v(a, i + (own + at).in(grid.strides())); };
        };
        return with_dimension(grid.dimension(), [&](auto dimension) {
            if constexpr (numerics::detail::GivesFlux<Term>) {
                return -discrete::net_outflow<dimension>([&](int a, Offset at) { return term.flux(c, a, around(at)); });
            } else {
                return term(c, around(discrete::here()), numerics::UniformFluid<dimension>{});
            }
        });
    }

    /// -u . grad u, undivided. `damping(line)` is what upwinding adds for a unit speed.
    template <class Velocity, class Damping>
    [[nodiscard]] static double convect(const Grid& grid, const Velocity& u, int c, Index i, Damping damping) {
        const Strides& s = grid.strides();
        double sum = 0;
        for (int a = 0; a < grid.dimension(); ++a) {
            const double speed =
                a == c ? u(c, i) : 0.25 * (u(a, i) + u(a, i + s[c]) + u(a, i - s[a]) + u(a, i + s[c] - s[a]));
            const auto line = [&](int n) { return u(c, i + n * s[a]); };
            sum += std::abs(speed) * damping(line) - speed * 0.5 * (line(1) - line(-1));
        }
        return sum;
    }

    [[nodiscard]] static double change(const Step& step, const numerics::HeavyShare& share,
                                       const numerics::MidstepVelocity& v, int c, Index i, double before) {
        const Grid& grid = step.grid();
        const VectorField& u = step.read(fields::velocity);
        const VectorField& extended = step.read(fields::heavy_velocity);
        const double k = step.dt() / grid.spacing();
        const double theta = share(c, i);
        const double m = share.of_mass(theta);
        double sum = 0;
        if (m > 0) {
            const auto H = [&](int a, Index j) {
                return std::lerp(extended[a][j], v(a, j), share.of_mass(share(a, j)));
            };
            const auto fourth = [](auto f) { return -(f(2) - 4 * f(1) + 6 * f(0) - 4 * f(-1) + f(-2)) / 12; };
            const double kept = share.of_mass(before) * std::min(before / theta, 1.0);
            sum += m * ((1 - kept) * (extended[c][i] - u[c][i]) + k * convect(grid, H, c, i, fourth));
        }
        if (m < 1) {
            const auto light = [&](int a, Index j) { return u[a][j]; };
            sum += (1 - m) * k * convect(grid, light, c, i, [](auto f) { return 0.5 * (f(1) - 2 * f(0) + f(-1)); });
        }
        return sum;
    }

    std::array<std::vector<std::pair<Index, double>>, 3> changes_;
};

} // namespace meniscus::adams_bashforth
