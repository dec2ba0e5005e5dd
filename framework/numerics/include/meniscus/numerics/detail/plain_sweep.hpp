/// The momentum sweep as two launches, with a thread for each cell. face_update.hpp fuses them for a processor's
/// caches.
#pragma once

#include <meniscus/loops/launch.hpp>
#include <meniscus/numerics/detail/face_fluid.hpp>
#include <meniscus/numerics/detail/term_kinds.hpp>

#include <tuple>

namespace meniscus::numerics::detail {

template <int Dimension>
struct Extrapolate {
    loops::VectorView<double> v;
    loops::VectorView<const double> u;
    loops::VectorView<double> older;
    double w;

    constexpr void operator()(Index i) const {
        for_each_axis<Dimension>([&](auto c) { v[c][i] = extrapolated(u[c][i], older[c][i], w); });
    }
};

/// Sets the upper faces of a cell, and gives their values.
template <int Dimension, class... Terms>
struct UpdateFaces {
    loops::VectorView<double> next;
    loops::VectorView<const double> now;
    loops::VectorView<double> v;
    FaceFluid<Dimension> materials;
    /// By row, as `varying_part` gives them.
    const IndexRange* varying;
    std::tuple<Terms...> terms;

    constexpr Vector operator()(Index i) const {
        const IndexRange part = varying[i / materials.strides[1]];
        const Index x = i % materials.strides[1];
        Vector value{};
        for_each_axis<Dimension>([&](auto c) {
            value[c] = x >= part.low && x < part.high ? update(c, i, materials.varying(c, i))
                                                      : update(c, i, materials.uniform());
            next[c][i] = value[c];
        });
        return value;
    }

    [[nodiscard]] constexpr double update(auto c, Index i, const auto& fluid) const {
        const auto u = discrete::around(v, materials.strides, i);
        const auto with = [&](const Terms&... all) {
            double value = now[c][i];
            for_each_axis<Dimension>([&](auto a) {
                const auto below = discrete::around(v, materials.strides, i - materials.strides[a]);
                value -= total_flux(c, a, u, all...) - total_flux(c, a, below, all...);
            });
            return updated(c, u, fluid, value, all...);
        };
        return std::apply(with, terms);
    }
};

/// Leaves u + the sum of the terms in place of the older velocity, and returns the peak of each component.
template <int Dimension, int Reach, class... Terms>
Vector plain_sweep(const Grid& grid, const SweptFields& fields, double w, std::array<ScalarField, 3>& memory,
                   Terms... terms) {
    const Index pitch = grid.strides()[1];
    std::vector<IndexRange> varying;
    for_each_row(grid.local(), [&](const Cell& first, int length) {
        varying.resize(grid.index(first) / pitch);
        varying.push_back(varying_part(fields, first, length));
    });

    loops::Launch launch(grid);
    loops::VectorView<double> v{};
    for_each_axis<Dimension>([&](auto c) { v[c] = launch.scratch(memory[c]); });
    const auto now = launch.read(fields.velocity);
    const auto older = launch.write(fields.older);
    launch.cells(grid.local().grown(Reach, Dimension), Extrapolate<Dimension>{v, now, older, w});
    const auto materials = FaceFluid<Dimension>::of(launch, fields);
    const IndexRange* const parts = launch.read(std::span<const IndexRange>(varying));
    return launch.peaks(grid.local(), UpdateFaces<Dimension, Terms...>{older, now, v, materials, parts, {terms...}});
}

} // namespace meniscus::numerics::detail
