/// What a kernel sees of the fields: pointers and numbers, which it holds by value. A scalar's view is a plain pointer.
#pragma once

#include <meniscus/box.hpp>

namespace meniscus::loops {

/// `T` is `double` or `const double`. In 2D the last component is null.
template <class T>
using VectorView = std::array<T*, 3>;

struct MaterialView {
    double background;
    /// By part, as in `MaterialField`. Those that it lacks are null.
    std::array<const double*, 4> excess;

    [[nodiscard]] constexpr double operator[](Index i) const { return background + excess[0][i]; }
};

/// A material on the upper face of cell i along an axis: its own value there, or if it has none the mean of the two
/// cells. `MaterialField::on_faces` makes it.
struct FaceView {
    double background;
    /// By axis, the excess on either side of each face. A face's own value stands on both, so a kernel has no branch.
    VectorView<const double> below;
    VectorView<const double> above;

    [[nodiscard]] constexpr double operator()(int axis, Index i) const {
        return 0.5 * ((background + below[axis][i]) + (background + above[axis][i]));
    }
    /// That less the background.
    [[nodiscard]] constexpr double excess(int axis, Index i) const { return 0.5 * (below[axis][i] + above[axis][i]); }
};

/// Where the axis is a constant, this tells the compiler that rows are contiguous.
[[nodiscard]] constexpr Index stride_along(const Strides& strides, int axis) {
    return axis == 0 ? 1 : strides[axis];
}

/// A cell of a narrow band.
struct BandPoint {
    /// The level set here, and the strides to its neighbours.
    const double* phi;
    Strides strides;
    /// The cell's index in the fields that the launch passes to the kernel.
    Index index;
    /// Its place in a work array of the batch.
    Index slot;
};

/// The ghost cells at the ends of each periodic row of a field. A launch fills them on its way, which saves a pass.
struct Wrap {
    double* field = nullptr;
    /// The layers at each end. One that is not needed would dirty a cache line in every row.
    int low = 0;
    int high = 0;

    /// Most wraps are one layer, which is then free of a loop's set-up.
    constexpr void fill(Index begin, int length) const {
        fill_layer(begin, length, 0);
        for (int n = 1; n < low || n < high; ++n) {
            fill_layer(begin, length, n);
        }
    }

    constexpr void fill_layer(Index begin, int length, int n) const {
        if (n < low) {
            field[begin - 1 - n] = field[begin + length - 1 - n];
        }
        if (n < high) {
            field[begin + length + n] = field[begin + n];
        }
    }
};

/// Those that are filled before the kernel comes to a row, and after.
struct Wraps {
    Wrap before{};
    std::array<Wrap, 4> after{};
};

} // namespace meniscus::loops
