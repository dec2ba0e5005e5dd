#include "input/lists/request.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {

std::string ListRequest::at(int line, const std::string& message) const {
    return fmt::format("{}:{}: {}", name, line, message);
}

void ListRequest::fail(int line, const std::string& message) const {
    throw InputError(at(line, message));
}

bool ListRequest::is_outside(const Vector& point, double margin) const {
    for (int axis = 0; box != nullptr && axis < box->dimension; ++axis) {
        const double half = box->cells[axis] * box->spacing / 2;
        if (std::abs(point[axis] - box->origin[axis] - half) > half + margin) {
            return true;
        }
    }
    return false;
}

std::size_t ListRequest::frame_among(std::size_t count) const {
    if (!frame && count > 1) {
        throw InputError(fmt::format("{}: the list holds {} frames. Choose one with 'frame': first, last, or a number "
                                     "from 0 to {}.",
                                     name, count, count - 1));
    }
    if (!frame || *frame == first_frame) {
        return 0;
    }
    if (*frame == last_frame) {
        return count - 1;
    }
    if (*frame < 0 || *frame >= static_cast<double>(count) || *frame != std::floor(*frame)) {
        throw InputError(fmt::format("{}: 'frame' is {}, but the list's frames are numbered from 0 to {}, whatever "
                                     "their time steps.",
                                     name, *frame, count - 1));
    }
    return static_cast<std::size_t>(*frame);
}

} // namespace meniscus
