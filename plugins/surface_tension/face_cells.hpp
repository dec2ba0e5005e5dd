/// The cells of a list of faces.
#pragma once

#include <meniscus/box.hpp>

namespace meniscus::tension {

/// `Layout::cell`, for indices that come row by row, so that it seldom takes a division.
class FaceCells {
public:
    explicit FaceCells(const Layout& layout) : layout_(layout), cell_(layout.box().low) {}

    [[nodiscard]] const Cell& operator()(Index face) {
        const Box& box = layout_.box();
        const Index x = cell_[0] + (face - last_);
        const Index in_next_row = x - layout_.strides()[1];
        if (x >= box.low[0] && x < box.high[0]) {
            cell_[0] = static_cast<int>(x);
        } else if (in_next_row >= box.low[0] && in_next_row < box.high[0] && cell_[1] + 1 < box.high[1]) {
            cell_ = {static_cast<int>(in_next_row), cell_[1] + 1, cell_[2]};
        } else {
            cell_ = layout_.cell(face);
        }
        last_ = face;
        return cell_;
    }

private:
    Layout layout_;
    Cell cell_;
    Index last_ = 0;
};

} // namespace meniscus::tension
