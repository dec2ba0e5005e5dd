#include <meniscus/numerics/films.hpp>
#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

using numerics::FilmCell;
using numerics::Films;

/// Two distance functions of bodies that do not overlap have phi_m + phi_n >= 0. Where the sum is negative, each
/// droplet gives up half of it (Losasso et al., ACM Trans. Graph. 2006); against a wall, the droplet gives up all.
///
/// Each cell takes the greatest of the values that its neighbours ask for, all found from the old level sets, so the
/// order of the pairs does not matter.
class NoOverlap final : public Stage {
public:
    static void describe(Description& d) {
        d.role("contact").passive().summary("Keeps droplets from passing into one another, and through walls.");
        d.updates(fields::level_set, precedence::contact);
        d.follows_droplets().knows_devices();
    }

    explicit NoOverlap(const Setup& setup) : h_(setup.grid().spacing()) { setup.require_distance(reach * h_); }

    void advance(Step& step) override {
        LevelSets& level_sets = step.write(fields::level_set);
        const std::span<Patch> patches = level_sets.patches();
        const Films films(step.grid(), level_sets, {.gap = 0.5 * h_, .distance = reach * h_}, numerics::Walls::closed);

        floors_.clear();
        films.for_each(0, [&](std::span<const FilmCell> cells) {
            for (const FilmCell& cell : cells) {
                const int sharers = cell.patches[1] == Films::wall ? 1 : 2;
                const double shift = overlap(cell.phi[0].here(), cell.phi[1].here()) / sharers;
                for (int side = 0; side < sharers; ++side) {
                    double* const phi = patches[cell.patches[side]].phi.data();
                    floors_.push_back({phi + (cell.phi[side].at - phi), cell.phi[side].here() + shift});
                }
            }
        });
        for (const Floor& floor : floors_) {
            *floor.phi = std::max(*floor.phi, floor.value);
        }
    }

    void align(Step& step) override { advance(step); }

private:
    /// How far from the interfaces the level sets change, in cells.
    static constexpr double reach = 3;

    struct Floor {
        double* phi;
        double value;
    };

    /// -(phi_m + phi_n), faded out over the last cell of the reach.
    [[nodiscard]] double overlap(double phi_m, double phi_n) const {
        const double farther = std::max(std::abs(phi_m), std::abs(phi_n));
        return -(phi_m + phi_n) * std::clamp(reach - farther / h_, 0.0, 1.0);
    }

    double h_;
    std::vector<Floor> floors_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("no-overlap", meniscus::NoOverlap)
