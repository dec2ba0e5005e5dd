/// The outlines of the dark parts of a picture.
#pragma once

#include "../geometry.hpp"
#include "png_file.hpp"

namespace meniscus::shapes {

/// Closed loops with the dark on their left, in pixels from the picture's lower left corner. The picture is first given
/// a frame, one pixel wide, that repeats its outermost pixels. Throws InputError if there are none, or too many.
[[nodiscard]] std::vector<std::vector<Vector>> contours_of(const Shades& shades);

} // namespace meniscus::shapes
