#include <meniscus/numerics/capillary_limit.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The product over the axes of 1 + strength h^2 (d/dx)^2 / 4. At 1 it has the weights 1/4, 1/2, 1/4, which remove the
/// shortest wave along any axis. In 3D it leaves a sphere's 2 / r as it is, to fourth order.
template <int Axes>
double filter(const double* kappa, const Strides& s, double strength) {
    if constexpr (Axes == 0) {
        return kappa[0];
    } else {
        const auto at = [&](Index side) { return filter<Axes - 1>(kappa + side * s[Axes - 1], s, strength); };
        return (1 - 0.5 * strength) * at(0) + 0.25 * strength * (at(-1) + at(1));
    }
}

/// The filter also blunts tips and necks. So past a weak 1 / d it is only as strong as it must be for the capillary
/// limit to reach the convective one, at a CFL number of 0.3.
double needed_strength(const Step& step) {
    const auto wave = numerics::CapillaryWave::of(step);
    const double convective_steps = wave.creeping * length(step.peak_velocity()) / (0.3 * step.grid().spacing());
    return wave.filter_strength() *
           std::clamp(numerics::filter_for(convective_steps), 1.0 / step.grid().dimension(), 1.0);
}

/// kappa = div(grad phi / |grad phi|), by central differences.
class Central final : public Stage {
public:
    static void describe(Description& d) {
        d.summary("The curvature by central differences of the level set.");
        d.parameter<int>("order", 4, "The order of the differences: 2 or 4.").at_least(2).at_most(4);
        d.choice("filter", {"none", "viscous"},
                 "Whether the shortest waves are filtered if viscosity overdamps them. It makes the stable step of an "
                 "implicit viscosity up to five times as long.");
        numerics::InterfaceCurvature::describe(d).widened_by("filter", "viscous", Reach{4});
        d.adds_to(fields::curvature_filter);
        d.reads_previous(fields::present_tension);
    }

    explicit Central(const Setup& setup)
        : order_(setup.parameter<int>("order")), filters_(setup.parameter<std::string>("filter") == "viscous"),
          curvature_(setup, Reach{order_ / 2}, filters_ ? setup.grid().dimension() : 2) {
        if (order_ % 2 != 0) {
            throw InputError("'order' must be 2 or 4");
        }
    }

    void start(Step& step) override { advance(step); }
    void advance(Step& step) override {
        if (order_ == 2) {
            compute<2>(step);
        } else {
            compute<4>(step);
        }
    }

private:
    template <int Order>
    void compute(Step& step) {
        const auto formula = [](auto dimension, const double* phi, const Strides& s) {
            return numerics::curvature_of<dimension>(numerics::central_derivatives<dimension, Order>(phi, s));
        };
        const double strength = filters_ ? needed_strength(step) : 0;
        step.write(fields::curvature_filter)[0] = strength;
        if (strength > 0) {
            curvature_.compute(step, formula, [strength](auto dimension, const double* kappa, const Strides& s) {
                return filter<dimension>(kappa, s, strength);
            });
        } else {
            curvature_.compute(step, formula);
        }
    }

    int order_;
    bool filters_;
    numerics::InterfaceCurvature curvature_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("central", meniscus::Central)
