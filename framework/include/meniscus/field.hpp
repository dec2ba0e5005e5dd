/// The kinds of data that stages pass to one another. Level sets are in level_sets.hpp.
#pragma once

#include <meniscus/box.hpp>
#include <meniscus/loops/views.hpp>

#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace meniscus {

/// One number a cell, with a halo; zero at first. A vector register's worth of values can be read past any cell.
class ScalarField {
public:
    /// A large field takes memory only where it is written.
    explicit ScalarField(const Layout& layout);
    /// A view of `size_of(layout)` values that lie elsewhere, as a patch's do in the pool of the level sets.
    ScalarField(const Layout& layout, std::span<double> storage);
    ScalarField() = default;

    /// The values that a field takes, with its halo and padding: a whole number of cache lines.
    [[nodiscard]] static std::size_t size_of(const Layout& layout);
    /// All of them.
    [[nodiscard]] std::span<double> storage();

    [[nodiscard]] const Layout& layout() const { return layout_; }
    [[nodiscard]] double* data() { return data_; }
    [[nodiscard]] const double* data() const { return data_; }
    [[nodiscard]] double& operator[](Index i) { return data_[i]; }
    [[nodiscard]] const double& operator[](Index i) const { return data_[i]; }
    [[nodiscard]] double& at(const Cell& cell) { return data_[layout_.index(cell)]; }
    [[nodiscard]] const double& at(const Cell& cell) const { return data_[layout_.index(cell)]; }

    /// Sets every value, the halo's too.
    void fill(double value);

    /// Where `Grid::rows_wrap` holds, a pass that meets every row anyway may fill the ghost cell at each end of it, and
    /// set this note. That saves a pass in the next halo exchange, which drops the note, as a change of the field does.
    bool rows_wrapped = false;
    /// The ghost cells at each end that the note covers. It is 1 again once the note is dropped.
    int wrapped_layers = 1;

private:
    friend class MaterialField;
    /// Huge pages speed up a pass over a field, but one value that is written then takes two megabytes.
    ScalarField(const Layout& layout, bool huge_pages);
    /// For a field of zeros.
    void take_huge_pages();

    struct Release {
        std::size_t mapped_bytes;
        void operator()(void* memory) const;
    };

    Layout layout_;
    std::unique_ptr<void, Release> memory_{nullptr, Release{0}};
    double* data_ = nullptr;
    bool has_small_pages_ = false;
};

/// One number on each face: a staggered vector.
class VectorField {
public:
    explicit VectorField(const Layout& layout);
    VectorField() = default;

    [[nodiscard]] ScalarField& operator[](int axis) { return components_[axis]; }
    [[nodiscard]] const ScalarField& operator[](int axis) const { return components_[axis]; }

    /// The largest magnitude of each component on this rank. A stage that meets every value anyway may set it, which
    /// saves the core a pass; the core forgets it before the next stage changes the field.
    std::optional<Vector> peak;

private:
    std::array<ScalarField, 3> components_;
};

/// The cells of a row with `low <= x < high`.
struct IndexRange {
    int low = 0;
    int high = 0;

    [[nodiscard]] bool empty() const { return high <= low; }

    /// Widens this range to cover another.
    void cover(const IndexRange& other) {
        if (!other.empty()) {
            *this = empty() ? other : IndexRange{std::min(low, other.low), std::max(high, other.high)};
        }
    }
};

/// How a property of the cells around an edge gives the value on the edge.
enum class Mean { arithmetic, harmonic };

/// A property, such as the density, that has one value everywhere but near droplets. Any cell can be read. Each row
/// knows the range where it may differ from the background, so kernels can take a faster path elsewhere.
///
/// Its part 0 is the cells. A viscosity may also have values on edges, where the shear stresses act: part `a + b`
/// holds, under a cell's index, the edge at the cell's upper end along the axes a and b. Their writer sets those on the
/// low walls too, in the first ghost cells.
///
/// A density may have values on faces instead, where the velocity is: `face_part(axis)` holds each cell's upper face.
/// Filling the halo gives a face on a side of the box the value of its cell.
class MaterialField {
public:
    explicit MaterialField(const Layout& layout);

    [[nodiscard]] const Layout& layout() const { return excess_[0].layout(); }
    [[nodiscard]] double operator[](Index i) const { return background_ + excess_[0][i]; }
    [[nodiscard]] double background() const { return background_; }
    /// The values less the background.
    [[nodiscard]] const ScalarField& excess() const { return excess_[0]; }
    [[nodiscard]] const ScalarField& excess(int part) const { return excess_[part]; }
    /// The cells, and then the edges or the faces if it has any.
    [[nodiscard]] int parts() const { return parts_; }
    [[nodiscard]] bool has_edges() const { return parts_ > 1 && !has_faces_; }
    [[nodiscard]] bool has_faces() const { return has_faces_; }
    [[nodiscard]] static constexpr int face_part(int axis) { return 1 + axis; }

    /// The values on faces, whether it has its own or not. The faces around a rank's cells need a layer of ghost cells.
    [[nodiscard]] loops::FaceView on_faces() const {
        return faces_from([](const ScalarField& part) { return part.data(); });
    }
    /// The same for a kernel of a `loops::Launch`.
    template <class Launch>
    [[nodiscard]] loops::FaceView on_faces(Launch& launch) const {
        return faces_from([&launch](const ScalarField& part) { return launch.read(part); });
    }

    /// The part of the row through `cell` outside which the excess is zero.
    [[nodiscard]] const IndexRange& range(const Cell& cell) const { return ranges_[row(cell)]; }

    /// The cells of a row whose neighbours, diagonal ones too, may hold anything but the background.
    [[nodiscard]] IndexRange varying_near(const Cell& first, int length) const {
        const int thickness = layout().dimension() == 3 ? 1 : 0;
        IndexRange near;
        for (int k = -thickness; k <= thickness; ++k) {
            for (int j = -1; j <= 1; ++j) {
                near.cover(range({first[0], first[1] + j, first[2] + k}));
            }
        }
        return near.empty() ? near
                            : IndexRange{std::max(near.low - 1, first[0]), std::min(near.high + 1, first[0] + length)};
    }

    /// A box of whole rows, halo included, that holds all ranges.
    [[nodiscard]] const Box& varying() const { return varying_; }

    /// Makes the field uniform, at a cost in proportion to the ranges.
    void reset(double background);
    /// Gives the field values on edges, all the background. It follows `reset`.
    void add_edges();
    /// Likewise on faces.
    void add_faces();
    /// Leaves the edges to `edge_mean` again, and the faces to the mean of their cells.
    void keep_cells_alone() {
        parts_ = 1;
        has_faces_ = false;
    }

    /// Gives write access to the excess of `length` cells from `first` on.
    [[nodiscard]] double* open(const Cell& first, int length, int part = 0) {
        ranges_[row(first)].cover({first[0], first[0] + length});
        for (int axis = 1; axis < 3; ++axis) {
            varying_.low[axis] = std::min(varying_.low[axis], first[axis]);
            varying_.high[axis] = std::max(varying_.high[axis], first[axis] + 1);
        }
        return &excess_[part].at(first);
    }

    /// The whole excess, of which only the cells that were opened, in any part, may change.
    [[nodiscard]] ScalarField& opened(int part = 0) { return excess_[part]; }

    /// For a field without values on edges.
    Mean edge_mean = Mean::arithmetic;

private:
    [[nodiscard]] std::size_t row(const Cell& cell) const {
        return static_cast<std::size_t>(cell[1] - rows_.low[1] + Index{rows_.extent(1)} * (cell[2] - rows_.low[2]));
    }

    template <class Read>
    [[nodiscard]] loops::FaceView faces_from(Read read) const {
        loops::FaceView view{background_, {}, {}};
        for (int axis = 0; axis < layout().dimension(); ++axis) {
            view.below[axis] = read(excess_[has_faces_ ? face_part(axis) : 0]);
            view.above[axis] = view.below[axis] + (has_faces_ ? 0 : layout().strides()[axis]);
        }
        return view;
    }

    void allocate(int parts);

    std::array<ScalarField, 4> excess_;
    int parts_ = 1;
    bool has_faces_ = false;
    double background_ = 0;
    Box rows_;
    Box varying_;
    std::vector<IndexRange> ranges_;
};

/// The mean of a cell field on the upper face of cell `i`, for the axis whose stride is given.
template <class CellField>
[[nodiscard]] constexpr double face_mean(const CellField& field, Index i, Index stride) {
    return 0.5 * (field[i] + field[i + stride]);
}

/// A pressure jump J on a face, where the pressure gradient is then (p[i + stride] - p[i] - J) / h. A force f per unit
/// volume along the face's axis is the jump f h.
struct Jump {
    Index face; ///< The grid index of the cell below the face. It belongs to this rank.
    double value;
};

/// Pressure jumps, stored only where there are any. Several on one face add up; those on the box's walls are ignored.
class JumpField {
public:
    void add(int axis, Index face, double value) { jumps_[axis].push_back({face, value}); }
    [[nodiscard]] const std::vector<Jump>& operator[](int axis) const { return jumps_[axis]; }

    /// By axis, for `loops::compact` to add to.
    [[nodiscard]] std::array<std::vector<Jump>, 3>& lists() { return jumps_; }

    /// Along each axis, a part of the list that is a force spread over several cells. The pressure does not leap there,
    /// so a projection need keep no history of it.
    struct Spread {
        std::size_t begin = 0;
        std::size_t end = 0;
    };
    std::array<Spread, 3> spread;

    void add(int axis, std::span<const Jump> jumps) {
        jumps_[axis].insert(jumps_[axis].end(), jumps.begin(), jumps.end());
    }

    void clear() {
        spread = {};
        for (auto& jumps : jumps_) {
            jumps.clear();
        }
    }

private:
    std::array<std::vector<Jump>, 3> jumps_;
};

/// A face at or near an interface.
struct InterfaceFace {
    Index face; ///< The grid index of the cell below the face. It belongs to this rank.
    int axis;
    int droplet;
    double phi_low;   ///< The droplet's level set in the cell below the face.
    double phi_high;  ///< And in the cell above.
    double curvature; ///< Of the interface: the sum of the principal curvatures, positive for a sphere.
};

/// The faces that an interface crosses. Read with a reach of n > 0, it also holds every face beside a cell with
/// |phi| < n h.
using InterfaceField = std::vector<InterfaceFace>;

} // namespace meniscus
