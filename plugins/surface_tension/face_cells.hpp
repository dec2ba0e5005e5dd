/// The cells of a list of faces.
#pragma once

#include <meniscus/box.hpp>

namespace meniscus::tension {

/// `Layout::cell`, for indices that come row by row, so that it seldom takes a division.
class FaceCells {
public:
    explicit FaceCells(const Layout& layout) : layout_(layout), cell_(layout.box().low) {}

    [[nodiscard]] const Cell& operator()(Index face) {
        const Index x = cell_[0] + (face - last_);
        const bool is_in_row = x >= layout_.box().low[0] && x < layout_.box().high[0];
        if (is_in_row) {
            cell_[0] = static_cast<int>(x);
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
