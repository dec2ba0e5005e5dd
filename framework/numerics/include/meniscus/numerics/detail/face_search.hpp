/// Finds the faces of a patch at which a curvature is wanted, and the cells at which it must be evaluated for them.
///
/// All of it is tuning: faces and cells are bits, so that the search runs a register at a time.
#pragma once

#include <meniscus/loops.hpp>

namespace meniscus::numerics::detail {

/// The upper face of a cell.
struct PatchFace {
    Index index;      ///< Of the cell, in the patch.
    Index grid_index; ///< In the grid's fields.
    int axis;
};

class FaceSearch {
public:
    /// Finds the faces that the interface crosses, and those beside a cell with |phi| < `width`.
    void find(const LevelSets& level_sets, const Patch& patch, double width);

    /// Appends to a list what `kernel(face, emit)` emits for each face that was found, as `loops::compact` does.
    template <class Entry, class Kernel>
    void compact(std::vector<Entry>& list, Kernel kernel) const {
        loops::compact(faces_, list, [kernel](const SpanFaces& faces, auto emit) {
            loops::for_each_bit(faces.bits, [&](std::uint64_t bit) {
                const auto lane = static_cast<Index>(bit % lanes);
                kernel(PatchFace{faces.index + lane, faces.grid_index + lane, static_cast<int>(bit / lanes)}, emit);
            });
        });
    }

    /// Whole spans, with only their `index`, that cover the cells beside those faces and `further` ones and, if asked,
    /// those cells' neighbours. They last until the next call.
    [[nodiscard]] std::span<const Span> runs(const Patch& patch, std::span<const PatchFace> further,
                                             bool with_neighbours);

    /// Makes `storage` an array with the layout of the patch and room for any run, and gives its index 0.
    [[nodiscard]] static double* array_like(const Patch& patch, std::vector<double>& storage);

private:
    /// Bit `lane + lanes * axis` stands for the upper face of a cell of a span.
    struct SpanFaces {
        Index index;
        Index grid_index;
        std::uint64_t bits;
    };

    std::vector<SpanFaces> faces_;
    /// A bit for each cell of the patch; all clear between calls.
    std::vector<std::uint64_t> marks_;
    std::vector<Span> runs_;
};

} // namespace meniscus::numerics::detail
