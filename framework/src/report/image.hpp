/// A picture in memory.
#pragma once

#include "report/colour.hpp"

#include <string>
#include <vector>

namespace meniscus::report {

/// In pixels, right and down from the top left corner.
struct Point {
    float x = 0;
    float y = 0;
};

class Image {
public:
    /// A white one.
    Image(int width, int height) : width_(width), height_(height), pixels_(static_cast<std::size_t>(width) * height) {}

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return height_; }
    [[nodiscard]] Colour& at(int x, int y) { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }

    /// An antialiased line with round ends.
    void draw_line(Point from, Point to, float thickness, Colour colour, float opacity = 1);

    /// Three bytes for each pixel, row by row from the top.
    [[nodiscard]] std::vector<std::uint8_t> rgb() const;
    /// The bytes of a PNG file. Throws RunError.
    [[nodiscard]] std::string png() const;

private:
    int width_;
    int height_;
    std::vector<Colour> pixels_;
};

} // namespace meniscus::report
