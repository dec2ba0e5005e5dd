/// Reinitialization by d(phi)/d(tau) + S(phi0) (|grad phi| - 1) = 0 (Sussman, Smereka and Osher, J. Comput. Phys. 114,
/// 1994), with WENO5 slopes, Godunov's Hamiltonian and three Runge-Kutta stages.
#include <meniscus/numerics/reinitialization.hpp>
#include <meniscus/numerics/runge_kutta.hpp>
#include <meniscus/numerics/weno.hpp>
#include <meniscus/plugin.hpp>
#include <meniscus/vector_algebra.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// The step in pseudo-time, in cells: the CFL number of a front that moves at unit speed.
constexpr double pseudo_step = 0.5;

/// Godunov's |grad phi|, upwind from the interface, where `sign` is that of phi.
template <int Dimension>
double godunov_norm(const double* phi, const Strides& strides, double sign, double h) {
    double square = 0;
    for_each_axis<Dimension>([&](auto a) {
        const double below = sign * numerics::weno5_rise(phi, strides[a], true, h);
        const double above = sign * numerics::weno5_rise(phi, strides[a], false, h);
        const double slope = larger(larger(below, above), 0);
        square += slope * slope;
    });
    return std::sqrt(square) / h;
}

/// What stays fixed for one patch while it iterates.
struct Work {
    ScalarField sign;     ///< S(phi0).
    ScalarField pinned;   ///< 1 beside the interface if the subcell fix is on, and 0 elsewhere.
    ScalarField distance; ///< The estimate from phi0 to which such a cell is drawn.
    ScalarField start;
    ScalarField next;

    explicit Work(const Layout& layout) : sign(layout), pinned(layout), distance(layout), start(layout), next(layout) {}
};

template <int Dimension>
void prepare(const Patch& patch, Work& work, double h, bool subcell_fix) {
    const double* const phi = patch.phi.data();
    const Strides s = patch.strides();
    const double fix = subcell_fix ? 1 : 0;
    for_each_cell(patch.layout(), patch.box(),
                  [=, sign = work.sign.data(), pinned = work.pinned.data(), distance = work.distance.data()](Index i) {
                      // Russo and Smereka, J. Comput. Phys. 163 (2000): phi0 / |grad phi0|, guarded at kinks.
                      double central = 0;
                      double steepest = 1e-12 * h;
                      double opposite = -h * h;
                      for_each_axis<Dimension>([&](auto a) {
                          const double below = phi[i - s[a]];
                          const double above = phi[i + s[a]];
                          central += 0.25 * (above - below) * (above - below);
                          steepest = larger(steepest, larger(std::abs(above - phi[i]), std::abs(below - phi[i])));
                          opposite = larger(opposite, larger(-phi[i] * below, -phi[i] * above));
                      });
                      // Half the steepest one-sided difference is a floor that acts only where the central ones cancel.
                      distance[i] = h * phi[i] / larger(std::sqrt(central), 0.5 * steepest);
                      // The margin pins both neighbours of a cell that is on the interface but for round-off.
                      pinned[i] = opposite > -1e-9 * h * h ? fix : 0.0;
                      // Of the distance, not of phi0: where phi0 is steep, a sign of 1 on both sides would drag the
                      // interface.
                      const double d = distance[i];
                      sign[i] = std::abs(d) > (1 + 1e-9) * h ? std::copysign(1.0, d) : d / std::sqrt(d * d + h * h);
                  });
}

/// One Runge-Kutta stage. It covers the whole window, since the band widens as a steep phi relaxes.
template <int Dimension>
void relax(Patch& patch, Work& work, double h, double band, double weight, bool first) {
    double* const phi = patch.phi.data();
    double* const start = work.start.data();
    double* const next = work.next.data();
    const Strides s = patch.strides();
    for_each_cell(patch.layout(), patch.box(),
                  [=, sign = work.sign.data(), pinned = work.pinned.data(), distance = work.distance.data()](Index i) {
                      const double norm = godunov_norm<Dimension>(phi + i, s, std::copysign(1.0, sign[i]), h);
                      const double free = h * sign[i] * (norm - 1);
                      const double drawn = phi[i] - distance[i];
                      next[i] = phi[i] - pseudo_step * (pinned[i] > 0 ? drawn : free);
                  });
    for_each_cell(patch.layout(), patch.box(), [=](Index i) {
        const double kept = start[i];
        const double own = phi[i];
        const double origin = first ? own : kept;
        start[i] = origin;
        phi[i] = larger(-larger(-origin - weight * (next[i] - origin), -band), -band);
    });
}

class HamiltonJacobi final : public numerics::Reinitialization {
public:
    static void describe(Description& d) {
        Reinitialization::describe(d);
        d.summary("Relaxes phi towards a distance function in pseudo-time.");
        d.parameter<int>("iterations", 12, "The steps in pseudo-time. Each corrects phi half a cell further out.")
            .at_least(1)
            .at_most(100000);
        d.parameter<bool>("subcell_fix", false, "Whether to pin the interface, to second order.");
    }

    explicit HamiltonJacobi(const Setup& setup)
        : Reinitialization(setup), iterations_(setup.parameter<int>("iterations")),
          subcell_fix_(setup.parameter<bool>("subcell_fix")) {}

private:
    void reinitialize(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) override {
        for (const Batch& batch : level_sets.batches()) {
            with_dimension(grid.dimension(), [&](auto d) { iterate<d>(grid.spacing(), level_sets, batch, chosen); });
        }
        level_sets.refit();
    }

    template <int Dimension>
    void iterate(double h, LevelSets& level_sets, const Batch& batch, const std::set<int>& chosen) const {
        std::vector<std::pair<Patch*, Work>> works;
        for (Patch& patch : batch.patches) {
            if (chosen.contains(patch.droplet)) {
                prepare<Dimension>(patch, works.emplace_back(&patch, Work(patch.layout())).second, h, subcell_fix_);
            }
        }
        if (works.empty() && !batch.shared) {
            return;
        }
        for (int iteration = 0; iteration < iterations_; ++iteration) {
            for (std::size_t stage = 0; stage < numerics::runge_kutta_3.size(); ++stage) {
                for (auto& [patch, work] : works) {
                    relax<Dimension>(*patch, work, h, level_sets.band(), numerics::runge_kutta_3[stage], stage == 0);
                }
                level_sets.exchange(batch);
            }
        }
    }

    int iterations_;
    bool subcell_fix_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("hamilton-jacobi", meniscus::HamiltonJacobi)
