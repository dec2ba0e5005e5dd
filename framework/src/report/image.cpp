#include "report/image.hpp"

#include <meniscus/error.hpp>

#include <png.h>

#include <algorithm>
#include <cmath>

namespace meniscus::report {

void Image::draw_line(Point from, Point to, float thickness, Colour colour, float opacity) {
    const auto range = [&](float a, float b, int size) {
        return std::pair{std::max(static_cast<int>(std::min(a, b) - thickness - 1), 0),
                         std::min(static_cast<int>(std::max(a, b) + thickness + 2), size)};
    };
    const auto [left, right] = range(from.x, to.x, width_);
    const auto [top, bottom] = range(from.y, to.y, height_);
    const Point along{to.x - from.x, to.y - from.y};
    const float length_squared = std::max(along.x * along.x + along.y * along.y, 1e-6F);
    for (int y = top; y < bottom; ++y) {
        for (int x = left; x < right; ++x) {
            const Point p{static_cast<float>(x) + 0.5F - from.x, static_cast<float>(y) + 0.5F - from.y};
            const float t = std::clamp((p.x * along.x + p.y * along.y) / length_squared, 0.0F, 1.0F);
            const Point off{p.x - t * along.x, p.y - t * along.y};
            const float cover = 0.5F + thickness / 2 - std::sqrt(off.x * off.x + off.y * off.y);
            if (cover > 0) {
                at(x, y) = mix(at(x, y), colour, opacity * std::min(cover, 1.0F));
            }
        }
    }
}

std::vector<std::uint8_t> Image::rgb() const {
    std::vector<std::uint8_t> bytes(3 * pixels_.size());
    auto byte = bytes.begin();
    for (const Colour& pixel : pixels_) {
        for (const float channel : {pixel.red, pixel.green, pixel.blue}) {
            *byte++ = static_cast<std::uint8_t>(channel > 0 ? std::min(255 * channel + 0.5F, 255.0F) : 0);
        }
    }
    return bytes;
}

std::string Image::png() const {
    const std::vector<std::uint8_t> bytes = rgb();
    png_image header{};
    header.version = PNG_IMAGE_VERSION;
    header.width = width_;
    header.height = height_;
    header.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
    std::string file(size, '\0');
    if (png_image_write_to_memory(&header, file.data(), &size, 0, bytes.data(), 0, nullptr) == 0) {
        throw RunError(std::string("Cannot make a picture: ") + static_cast<const char*>(header.message));
    }
    file.resize(size);
    return file;
}

} // namespace meniscus::report
