/// How far the droplets are from their initial shape, for flows that bring them back to it.
#include <meniscus/numerics/geometry.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

constexpr Field<ScalarField> first_shape{"first_shape"};

/// Sets each cell to the fraction of it that is inside any droplet.
void set_fractions(const LevelSets& level_sets, ScalarField& fractions) {
    fractions.fill(0);
    for (const Patch& patch : level_sets.patches()) {
        for_each_in(patch.box(), [&](const Cell& cell) {
            fractions.at(cell) += numerics::inside_fraction(patch, patch.layout().index(cell));
        });
    }
}

class ShapeError final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement")
            .summary("The volume (in 2D, the area) of the symmetric difference from the initial shape.");
        d.outside_steps();
        d.reads(fields::level_set, Reach{1});
        d.follows_droplets();
        d.keeps(first_shape);
    }

    explicit ShapeError(const Setup& setup) { setup.reserve_fields(1); }

    void start(Step& step) override { set_fractions(step.read(fields::level_set), step.write(first_shape)); }

    void measure(Sample& sample) override {
        const Grid& grid = sample.grid();
        ScalarField shape(grid.layout());
        set_fractions(sample.read(fields::level_set), shape);
        const double cells = sum_over(grid.layout(), grid.local(),
                                      [now = shape.data(), first = sample.read(first_shape).data()](Index i) {
                                          return std::abs(now[i] - first[i]);
                                      });
        sample.report("shape_error", grid.ranks().sum(cells) * grid.cell_volume());
    }
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("shape-error", meniscus::ShapeError)
