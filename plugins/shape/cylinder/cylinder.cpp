#include "../geometry.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::shapes {
namespace {

Vector unit_axis(const Setup& setup) {
    const auto& direction = setup.parameter<std::vector<double>>("direction");
    const int named = setup.parameter<std::string>("axis").front() - 'x';
    Vector axis{};
    if (direction.empty()) {
        axis[named] = 1;
        return axis;
    }
    if (named != 2) {
        throw InputError("give 'axis' or 'direction', and not both.");
    }
    if (std::ssize(direction) == setup.problem().dimension) {
        std::ranges::copy(direction, axis.begin());
    }
    if (!std::isnormal(length(axis))) {
        throw InputError("'direction' needs a number for each axis, and not all of them zero.");
    }
    return (1 / length(axis)) * axis;
}

/// The product of a disc across the axis and an interval along it.
class Cylinder final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").outside_steps();
        d.summary("A round cylinder. In 2D it is a circle if its axis is z, and otherwise a strip.");
        d.parameter<Vector>("center", "The middle of its axis.");
        d.parameter<double>("radius", "Its radius.").above(0);
        d.choice("axis", {"z", "x", "y"}, "The direction of its axis.");
        d.parameter<std::vector<double>>("direction", {}, "A vector along an oblique axis, in place of `axis`.");
        d.parameter<double>("length", std::numeric_limits<double>::infinity(), "From end to end.").above(0);
        d.offers(services::shape);
    }

    explicit Cylinder(const Setup& setup)
        : center_(setup.parameter<Vector>("center")), axis_(unit_axis(setup)),
          radius_(setup.parameter<double>("radius")), half_length_(setup.parameter<double>("length") / 2) {
        if (setup.problem().dimension == 2 && axis_[2] != 0) {
            half_length_ = std::numeric_limits<double>::infinity();
        }
        // An end's rim reaches radius * sin(angle between the axes) past the end's centre.
        Bounds bounds;
        for (int a = 0; a < 3; ++a) {
            const double to_end = axis_[a] == 0 ? 0 : half_length_ * std::abs(axis_[a]);
            const double reach = to_end + radius_ * std::sqrt(std::max(1 - square(axis_[a]), 0.0));
            bounds.low[a] = std::max(center_[a] - reach, -endless);
            bounds.high[a] = std::min(center_[a] + reach, endless);
        }
        corners_ = corners_in(setup.problem(), bounds);
    }

    [[nodiscard]] double level(const Vector& position) const override {
        const Vector offset = position - center_;
        const double along = dot(offset, axis_);
        return prism_distance(norm(offset - along * axis_) - radius_, std::abs(along) - half_length_);
    }

    [[nodiscard]] std::array<Vector, 2> corners() const override { return corners_; }
    [[nodiscard]] bool is_distance() const override { return true; }

private:
    Vector center_;
    Vector axis_;
    double radius_;
    double half_length_;
    std::array<Vector, 2> corners_{};
};

} // namespace
} // namespace meniscus::shapes

MENISCUS_PLUGIN("cylinder", meniscus::shapes::Cylinder)
