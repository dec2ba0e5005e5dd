/// Reinitialization by the second-order fast marching method (Sethian, SIAM Review 41, 1999): |grad phi| = 1 is solved
/// cell by cell, outwards from the interface. Distances are in cells.
#include "../widened_patches.hpp"

#include <meniscus/numerics/detail/eikonal.hpp>
#include <meniscus/numerics/reinitialization.hpp>
#include <meniscus/plugin.hpp>

#include <cmath>
#include <queue>

namespace meniscus {
namespace {

/// One march through a box of cells. Its stencils read two cells beyond the box.
class March {
public:
    March(const ScalarField& phi, const Box& box, double limit)
        : phi_(phi), layout_(phi.layout()), limit_(limit), first_(layout_.index(layout_.with_halo().low)),
          states_(layout_.strides()[2] * layout_.with_halo().extent(2), State::outside), distances_(layout_) {
        distances_.fill(limit);
        std::vector<Index> sources;
        for_each_in(box, [&](const Cell& cell) {
            const Index i = layout_.index(cell);
            state(i) = State::open;
            if (const std::optional<double> distance = first_distance(i)) {
                state(i) = State::known;
                distances_[i] = *distance;
                sources.push_back(i);
            }
        });
        for (const Index i : sources) {
            update_neighbours(i);
        }
        while (!front_.empty()) {
            const auto [distance, i] = front_.top();
            front_.pop();
            if (state(i) == State::open && distance == distances_[i]) {
                state(i) = State::known;
                update_neighbours(i);
            }
        }
    }

    [[nodiscard]] double distance(const Cell& cell) const { return distances_.at(cell); }

private:
    enum class State : char { outside, open, known };

    using Difference = numerics::detail::UpwindDifference;

    State& state(Index i) { return states_[i - first_]; }

    /// |phi| / |grad phi| for a cell beside the interface.
    [[nodiscard]] std::optional<double> first_distance(Index i) const {
        const double own = phi_[i];
        double square = 0;
        double drop = 0;
        for (int axis = 0; axis < layout_.dimension(); ++axis) {
            const double below = phi_[i - layout_.strides()[axis]];
            const double above = phi_[i + layout_.strides()[axis]];
            square += 0.25 * (above - below) * (above - below);
            drop = std::max(drop, own < 0 ? std::max(below, above) - own : own - std::min(below, above));
        }
        // The margin takes in both neighbours of a cell that is on the interface but for round-off.
        if (std::abs(own) > drop * (1 + 1e-9)) {
            return std::nullopt;
        }
        // At a kink the central differences cancel, so the one-sided one sets a floor. Its factor is under 1 so that
        // the floor does not act where phi is smooth.
        return own == 0 ? 0.0 : std::abs(own) / std::max(std::sqrt(square), 0.7 * drop);
    }

    /// Second order needs a second known cell that is nearer still. It fades in as that cell gets nearer by up to a
    /// tenth of a cell, so that no tie changes the result.
    Difference upwind(Index i, Index stride) {
        if (state(i + stride) != State::known) {
            return {};
        }
        const Index beyond = i + 2 * stride;
        const double a = distances_[i + stride];
        const double b = (phi_[beyond] < 0) == (phi_[i] < 0) ? distances_[beyond] : -distances_[beyond];
        const double half = state(beyond) == State::known ? std::clamp(5 * (a - b), 0.0, 0.5) : 0.0;
        return {a + half * (a - b) / (1 + half), 1 + half};
    }

    double solve(Index i) {
        std::array<Difference, 3> differences;
        for (int axis = 0; axis < layout_.dimension(); ++axis) {
            const Difference below = upwind(i, -layout_.strides()[axis]);
            const Difference above = upwind(i, layout_.strides()[axis]);
            differences[axis] = below.root < above.root ? below : above;
        }
        return numerics::detail::solve_eikonal(differences);
    }

    void update_neighbours(Index known) {
        for (int axis = 0; axis < layout_.dimension(); ++axis) {
            for (const Index i : {known - layout_.strides()[axis], known + layout_.strides()[axis]}) {
                if (state(i) == State::open) {
                    distances_[i] = std::min(solve(i), limit_);
                    if (distances_[i] < limit_) {
                        front_.emplace(distances_[i], i);
                    }
                }
            }
        }
    }

    using Entry = std::pair<double, Index>;

    const ScalarField& phi_;
    Layout layout_;
    double limit_;
    Index first_;
    std::vector<State> states_;
    ScalarField distances_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front_;
};

class FastMarching final : public numerics::Reinitialization {
public:
    static void describe(Description& d) {
        Reinitialization::describe(d);
        thin_sheets::describe(d);
        d.summary("Marches the distance outwards from the interface, to second order.");
    }

    explicit FastMarching(const Setup& setup)
        : Reinitialization(setup), freezes_sheets_(thin_sheets::are_frozen(setup)) {}

private:
    void reinitialize(const Grid& grid, LevelSets& level_sets, const std::set<int>& chosen) override {
        const double h = grid.spacing();
        const double band = level_sets.band();
        // A cell's distance depends on cells further off than the interface, ever more weakly. With this much overlap
        // each patch can march alone.
        const int overlap = 3 * static_cast<int>(std::ceil(band / h - 1e-9));
        const auto halo = [overlap](const Batch& /*batch*/) { return overlap + 2; };
        redistance_patches(grid, level_sets, chosen, freezes_sheets_, halo, [&](Patch& patch, const ScalarField& copy) {
            const March march(copy, numerics::surroundings(grid, patch, overlap), band / h + 1e-9);
            for_each_in(patch.box(), [&](const Cell& cell) {
                const double distance = std::min(h * march.distance(cell), band);
                patch.phi.at(cell) = patch.phi.at(cell) < 0 ? -distance : distance;
            });
        });
    }

    bool freezes_sheets_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("fast-marching", meniscus::FastMarching)
