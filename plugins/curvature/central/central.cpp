#include <meniscus/numerics/interface_curvature.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// kappa = div(grad phi / |grad phi|), by central differences.
class Central final : public Stage {
public:
    static void describe(Description& d) {
        d.summary("The curvature by central differences of the level set.");
        d.parameter<int>("order", 4, "The order of the differences: 2 or 4.").at_least(2).at_most(4);
        numerics::InterfaceCurvature::describe(d);
    }

    explicit Central(const Setup& setup) : order_(setup.parameter<int>("order")), curvature_(setup, Reach{order_ / 2}) {
        if (order_ % 2 != 0) {
            throw InputError("'order' must be 2 or 4");
        }
    }

    void start(Step& step) override { advance(step); }
    void advance(Step& step) override { order_ == 2 ? compute<2>(step) : compute<4>(step); }

private:
    template <int Order>
    void compute(Step& step) {
        curvature_.compute(step, [](auto dimension, const double* phi, const Strides& s) {
            return numerics::curvature_of<dimension>(numerics::central_derivatives<dimension, Order>(phi, s));
        });
    }

    int order_;
    numerics::InterfaceCurvature curvature_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("central", meniscus::Central)
