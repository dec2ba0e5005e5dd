#include <meniscus/numerics/interface_curvature.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// The mean of `term(f)` over the cells that are one step or none from `f` along each of the axes given by strides.
template <class Term, class... Rest>
[[gnu::always_inline]] inline double mean_over(Term term, const double* f, Index stride, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return (term(f - stride) + term(f + stride) + term(f)) * (1.0 / 3);
    } else {
        return mean_over([=](const double* g) { return mean_over(term, g, rest...); }, f, stride);
    }
}

/// The mean of `term` over the 3^(d-1) cells around `f` in the plane normal to an axis.
template <int Dimension, class Term>
[[gnu::always_inline]] inline double mean_across(int axis, Term term, const double* f, const Strides& s) {
    if constexpr (Dimension == 2) {
        return mean_over(term, f, s[1 - axis]);
    } else {
        return mean_over(term, f, s[(axis + 1) % 3], s[(axis + 2) % 3]);
    }
}

/// The derivatives of the quadratic that best fits the 3^d cells around `f`. On those cells the polynomials 1, x,
/// x^2 - 2/3 and xy are orthogonal, so each coefficient is a central difference averaged over the other axes.
template <int Dimension>
[[gnu::always_inline]] inline numerics::Derivatives fitted_derivatives(const double* f, const Strides& s) {
    numerics::Derivatives d;
    for_each_axis<Dimension>([&](auto a) {
        const Index n = s[a];
        d.first[a] = 0.5 * mean_across<Dimension>(
                               a, [n](const double* g) { return g[n] - g[-n]; }, f, s);
        d.second[a] = mean_across<Dimension>(
            a, [n](const double* g) { return g[n] + g[-n] - 2 * g[0]; }, f, s);
    });
    numerics::for_each_plane<Dimension>([&](auto a, auto b, auto c) {
        const auto cross = [m = s[a], n = s[b]](const double* g) { return numerics::cross_difference(g, m, n); };
        d.mixed[c] = 0.25 * (Dimension == 3 ? mean_over(cross, f, s[c]) : cross(f));
    });
    return d;
}

/// The value of that quadratic at the centre: the mean, less a third of its Laplacian.
template <int Dimension>
[[gnu::always_inline]] inline double fitted_value(const double* f, const Strides& s) {
    const auto row_mean = [](const double* g) { return (g[-1] + g[1] + g[0]) * (1.0 / 3); };
    const Vector second = fitted_derivatives<Dimension>(f, s).second;
    return mean_across<Dimension>(0, row_mean, f, s) - (second[0] + second[1] + second[2]) * (1.0 / 3);
}

/// kappa = div(grad phi / |grad phi|) of a quadratic fitted to phi (Marchandise et al., JCP 2007; Ge et al., JCP 2018).
class LeastSquares final : public Stage {
public:
    static void describe(Description& d) {
        d.summary("The curvature of a quadratic fitted to the level set around each cell.");
        d.parameter<bool>("smoothing", false, "Whether a second fit smooths the curvatures of the cells.");
        numerics::InterfaceCurvature::describe(d);
    }

    explicit LeastSquares(const Setup& setup)
        : smoothing_(setup.parameter<bool>("smoothing")), curvature_(setup, Reach{smoothing_ ? 2 : 1}) {}

    void start(Step& step) override { advance(step); }

    void advance(Step& step) override {
        const auto formula = [](auto dimension, const double* phi, const Strides& s) {
            return numerics::curvature_of<dimension>(fitted_derivatives<dimension>(phi, s));
        };
        const auto filter = [](auto dimension, const double* kappa, const Strides& s) {
            return fitted_value<dimension>(kappa, s);
        };
        if (smoothing_) {
            curvature_.compute(step, formula, filter);
        } else {
            curvature_.compute(step, formula);
        }
    }

private:
    bool smoothing_;
    numerics::InterfaceCurvature curvature_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("least-squares", meniscus::LeastSquares)
