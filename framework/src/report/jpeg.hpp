/// Lossy pictures, which are several times smaller than PNG files and quicker to make.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace meniscus::report {

/// The bytes of a JPEG file, from rows of `width` pixels as `Image::rgb` gives them. `quality` is from 1 to 100.
/// Throws RunError.
[[nodiscard]] std::string jpeg(std::span<const std::uint8_t> rgb, int width, int quality);

} // namespace meniscus::report
