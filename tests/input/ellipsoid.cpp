/// A user's shape with the name of a built-in one.
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

class UnitBall final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").summary("A ball of radius 1 around the origin.").outside_steps();
        d.offers(services::shape);
    }

    explicit UnitBall(const Setup& /*setup*/) {}

    [[nodiscard]] double level(const Vector& position) const override { return length(position) - 1; }
    [[nodiscard]] std::array<Vector, 2> corners() const override { return {{{-1, -1, -1}, {1, 1, 1}}}; }
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("ellipsoid", meniscus::UnitBall)
