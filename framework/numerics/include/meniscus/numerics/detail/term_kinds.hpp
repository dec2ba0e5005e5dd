/// Putting together the three kinds of term that momentum_terms.hpp describes.
#pragma once

#include <meniscus/numerics/momentum_terms.hpp>

namespace meniscus::numerics::detail {

/// Stands for the flux where no term has one.
struct NoFlux {};

using AnyVelocity = double (*)(int, Offset);

template <class Term>
concept GivesFlux = requires(const Term& term, AnyVelocity u) {
    term.flux(0, 0, u);
};

template <class Term>
concept Relaxes = requires(const Term& term, AnyVelocity u) {
    term.relax(0, u, UniformFluid<2>{}, 0.0);
};

// Unlike 0, -0 can be dropped from a sum without changing it.

/// Gives `update(c, u, fluid, value)`: a face's value after all terms but the fluxes.
template <class... Terms>
auto update_of(Terms... terms) {
    return [terms...](auto c, const auto& u, const auto& fluid, double value) {
        double change = -0.0;
        const auto apply = [&]<class Term>(const Term& term) {
            if constexpr (Relaxes<Term>) {
                value = term.relax(c, u, fluid, value + change);
                change = -0.0;
            } else if constexpr (!GivesFlux<Term>) {
                change += term(c, u, fluid);
            }
        };
        (apply(terms), ...);
        return value + change;
    };
}

/// Gives `flux(c, a, u)`, the sum of the fluxes.
template <class... Terms>
auto flux_of(Terms... terms) {
    if constexpr ((GivesFlux<Terms> || ...)) {
        return [terms...](int c, int a, const auto& u) {
            const auto of = [&]<class Term>(const Term& term) {
                if constexpr (GivesFlux<Term>) {
                    return term.flux(c, a, u);
                } else {
                    return -0.0;
                }
            };
            return (of(terms) + ...);
        };
    } else {
        return NoFlux{};
    }
}

} // namespace meniscus::numerics::detail
