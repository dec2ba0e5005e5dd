#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// A uniform force on both fluids, such as a mean pressure gradient.
class BodyForce final : public Stage {
public:
    static void describe(Description& d) {
        d.role("forcing").summary("A uniform force per unit volume, such as a mean pressure gradient.");
        d.parameter<Vector>("force", "The force per unit volume: minus the pressure gradient that it stands for.");
        d.adds_to(fields::driving_force);
    }

    explicit BodyForce(const Setup& setup) : force_(setup.parameter<Vector>("force")) {}

    void start(Step& step) override { advance(step); }

    void advance(Step& step) override {
        Vector& force = step.write(fields::driving_force);
        for (int axis = 0; axis < 3; ++axis) {
            force[axis] += force_[axis];
        }
    }

private:
    Vector force_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("body-force", meniscus::BodyForce)
