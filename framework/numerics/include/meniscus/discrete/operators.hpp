/// The differences of the staggered grid, at one cell or face. They are not divided by the spacing, and they are
/// `constexpr`, so a kernel of loops/launch.hpp may call them. `face_mean`, of field.hpp, interpolates to a face.
#pragma once

#include <meniscus/loops.hpp>
#include <meniscus/loops/views.hpp>

namespace meniscus::discrete {

/// A metric gives the volumes of cells and the areas of faces, in units of the spacing. Here they are constants, which
/// cost nothing. Solids do not change them, since the velocity on a cut face is its mean over the whole face.
template <int Dimension>
struct Cartesian {
    static constexpr int dimension = Dimension;
    Strides strides;

    [[nodiscard]] constexpr Index stride(int axis) const { return loops::stride_along(strides, axis); }
    [[nodiscard]] constexpr double volume(Index /*cell*/) const { return 1; }
    [[nodiscard]] constexpr double area(int /*axis*/, Index /*face*/) const { return 1; }
};

/// Calls `body(metric)` with the grid's metric as a type of its own, so that one kernel serves each at full speed.
template <class Body>
decltype(auto) with_metric(const Grid& grid, Body&& body) {
    return grid.dimension() == 2 ? body(Cartesian<2>{grid.strides()}) : body(Cartesian<3>{grid.strides()});
}

/// Of a cell field, on the upper face of cell `i`.
template <class Metric, class CellField>
[[nodiscard]] constexpr double gradient(const Metric& metric, const CellField& x, int axis, Index i) {
    return x[i + metric.stride(axis)] - x[i];
}

/// What leaves a cell through its two faces across an axis. `flux(axis, i)` is on the upper face of `i`.
template <class Metric, class Flux>
[[nodiscard]] constexpr double outflow_along(const Metric& metric, const Flux& flux, int axis, Index i) {
    const Index below = i - metric.stride(axis);
    return metric.area(axis, i) * flux(axis, i) - metric.area(axis, below) * flux(axis, below);
}

/// What leaves it through all faces: the divergence times the volume.
template <class Metric, class Flux>
[[nodiscard]] constexpr double outflow(const Metric& metric, const Flux& flux, Index i) {
    double sum = 0;
    for_each_axis<Metric::dimension>([&](auto a) { sum += outflow_along(metric, flux, a, i); });
    return sum;
}

template <class Metric, class T>
[[nodiscard]] constexpr double outflow(const Metric& metric, const loops::VectorView<T>& u, Index i) {
    return outflow(
        metric, [&u](int axis, Index face) { return u[axis][face]; }, i);
}

/// Of a flux, or of the view of a staggered vector.
template <class Metric, class Flux>
[[nodiscard]] constexpr double divergence(const Metric& metric, const Flux& flux, Index i) {
    return outflow(metric, flux, i) / metric.volume(i);
}

/// div(K grad x) times the cell's volume, which makes it symmetric. `K(axis, i)` is on the upper face of `i`.
template <class Metric, class Coefficient>
[[nodiscard]] constexpr double laplacian(const Metric& metric, const Coefficient& K, const double* x, Index i) {
    return outflow(
        metric, [&](int axis, Index face) { return K(axis, face) * gradient(metric, x, axis, face); }, i);
}

/// The diagonal of its negative.
template <class Metric, class Coefficient>
[[nodiscard]] constexpr double laplacian_diagonal(const Metric& metric, const Coefficient& K, Index i) {
    double sum = 0;
    for_each_axis<Metric::dimension>([&](auto a) {
        const Index below = i - metric.stride(a);
        sum += metric.area(a, i) * K(a, i) + metric.area(a, below) * K(a, below);
    });
    return sum;
}

/// A staggered field as a flux or a coefficient.
[[nodiscard]] inline auto on_faces(const VectorField& u) {
    return [view = std::array{u[0].data(), u[1].data(), u[2].data()}](int axis, Index i) { return view[axis][i]; };
}

/// The views of a staggered vector, for a loop on the host.
[[nodiscard]] inline loops::VectorView<const double> view_of(const VectorField& u) {
    return {u[0].data(), u[1].data(), u[2].data()};
}

} // namespace meniscus::discrete
