/// Finds the faces of a patch at which a curvature is wanted, and the cells at which it must be evaluated for them.
///
/// All of it is tuning: faces and cells are bits, so that the search runs a register at a time.
#pragma once

#include <meniscus/level_sets.hpp>

#include <bit>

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

    /// Calls `body(face)` for each that was found.
    template <class Body>
    void for_each(Body body) const {
        for (const SpanFaces& faces : faces_) {
            for (std::uint64_t bits = faces.bits; bits != 0; bits &= bits - 1) {
                const auto bit = static_cast<unsigned>(std::countr_zero(bits));
                body(PatchFace{faces.index + bit % lanes, faces.grid_index + bit % lanes,
                               static_cast<int>(bit / lanes)});
            }
        }
    }

    /// The first cells of runs of `lanes` that cover the cells beside those faces and `further` ones and, if asked,
    /// those cells' neighbours. They last until the next call.
    [[nodiscard]] std::span<const Index> runs(const Patch& patch, std::span<const PatchFace> further,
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
    std::vector<Index> runs_;
};

} // namespace meniscus::numerics::detail
