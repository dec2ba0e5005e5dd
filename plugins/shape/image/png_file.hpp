/// A PNG file as shades of grey.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace meniscus::shapes {

struct Shades {
    int width = 0;
    int height = 0;
    /// From 0 for white to 255 for black, row by row from the bottom.
    std::vector<std::uint8_t> darkness;

    [[nodiscard]] std::uint8_t at(int x, int y) const { return darkness[static_cast<std::size_t>(y) * width + x]; }
};

/// The picture as it looks on white paper. Throws InputError.
[[nodiscard]] Shades read_png(std::string_view bytes);

} // namespace meniscus::shapes
