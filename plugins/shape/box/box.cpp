#include "../geometry.hpp"

#include <meniscus/plugin.hpp>

#include <fmt/format.h>

namespace meniscus::shapes {
namespace {

/// The product of an interval on each axis.
class BoxShape final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").outside_steps().summary("A box, or in 2D a rectangle, with its edges along the axes.");
        d.parameter<Vector>("low", "The corner with the least coordinates.");
        d.parameter<Vector>("high", "The opposite corner.");
        d.offers(services::shape);
    }

    explicit BoxShape(const Setup& setup)
        : dimension_(setup.problem().dimension), low_(setup.parameter<Vector>("low")),
          high_(setup.parameter<Vector>("high")) {
        for (int axis = 0; axis < dimension_; ++axis) {
            if (high_[axis] <= low_[axis]) {
                throw InputError(fmt::format("'high' must be above 'low', but along {} they are {:g} and {:g}.",
                                             "xyz"[axis], high_[axis], low_[axis]));
            }
        }
    }

    [[nodiscard]] double level(const Vector& position) const override {
        double distance = -endless;
        for (int axis = 0; axis < dimension_; ++axis) {
            distance = prism_distance(distance, interval_distance(position[axis], low_[axis], high_[axis]));
        }
        return distance;
    }

    [[nodiscard]] std::array<Vector, 2> corners() const override { return {low_, high_}; }
    [[nodiscard]] bool is_distance() const override { return true; }

private:
    int dimension_;
    Vector low_;
    Vector high_;
};

} // namespace
} // namespace meniscus::shapes

MENISCUS_PLUGIN("box", meniscus::shapes::BoxShape)
