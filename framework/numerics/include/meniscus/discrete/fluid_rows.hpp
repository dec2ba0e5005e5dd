/// Loops that pass over the solids.
#pragma once

#include <meniscus/loops.hpp>

#include <functional>

namespace meniscus::discrete {

/// The sum of `term(index)` over consecutive indices, as a vector loop within a `vectorized` kernel.
template <class Term>
[[nodiscard]] double sum_between(Index begin, Index end, Term term) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = begin; i < end; ++i) {
        sum += term(i);
    }
    return sum;
}

/// Parts of this rank's rows that hold some chosen cells. They begin and end on whole vector registers, so they hold
/// other cells too.
class FluidRows {
public:
    struct Part {
        Cell first;
        int length;
    };

    /// All cells.
    explicit FluidRows(const Grid& grid) : layout_(grid.layout()) {
        for_each_row(grid.local(), [&](const Cell& first, int length) { parts_.push_back({first, length}); });
    }

    FluidRows(const Grid& grid, const std::function<bool(Index)>& is_chosen) : layout_(grid.layout()) {
        for_each_row(grid.local(), [&](Cell first, int length) {
            bool goes_on = false;
            for (; length > 0; length -= lanes, first[0] += lanes) {
                const int count = std::min(length, lanes);
                bool chosen = false;
                for (int lane = 0; lane < count; ++lane) {
                    chosen = chosen || is_chosen(grid.index(first) + lane);
                }
                if (chosen) {
                    (goes_on ? parts_.back() : parts_.emplace_back(Part{first, 0})).length += count;
                }
                goes_on = chosen;
            }
        });
    }

    /// The cells that are marked, and both cells of each face that is. The marks are 0 or above.
    FluidRows(const Grid& grid, const ScalarField& cells, const VectorField& faces)
        : FluidRows(grid, [&](Index i) {
              double sum = cells[i];
              for (int axis = 0; axis < grid.dimension(); ++axis) {
                  sum += faces[axis][i] + faces[axis][i - grid.strides()[axis]];
              }
              return sum > 0;
          }) {}

    [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

    /// Calls `body(index)` for each of their cells.
    template <class Body>
    void for_each(Body body) const {
        vectorized([this, body] {
            for (const Part& part : parts_) {
                const Index begin = layout_.index(part.first);
                loops::for_each_index(begin, begin + part.length, body);
            }
        });
    }

    /// The sum of `term(index)` over them, on this rank.
    template <class Term>
    [[nodiscard]] double sum(Term term) const {
        double total = 0;
        vectorized([this, &total, term] {
            for (const Part& part : parts_) {
                const Index begin = layout_.index(part.first);
                total += sum_between(begin, begin + part.length, term);
            }
        });
        return total;
    }

private:
    Layout layout_;
    std::vector<Part> parts_;
};

} // namespace meniscus::discrete
