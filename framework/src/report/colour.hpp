/// The colours that pictures and plots share, so that a droplet has the same one in both.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace meniscus::report {

/// Red, green and blue, from 0 to 1.
struct Colour {
    float red = 1;
    float green = 1;
    float blue = 1;
};

constexpr Colour from_hex(std::uint32_t hex) {
    const auto channel = [&](unsigned shift) { return static_cast<float>((hex >> shift) & 0xFFU) / 255; };
    return {channel(16), channel(8), channel(0)};
}

constexpr Colour operator*(float factor, const Colour& c) {
    return {factor * c.red, factor * c.green, factor * c.blue};
}

constexpr Colour operator+(const Colour& a, const Colour& b) {
    return {a.red + b.red, a.green + b.green, a.blue + b.blue};
}

constexpr Colour mix(const Colour& from, const Colour& to, float fraction) {
    return (1 - fraction) * from + fraction * to;
}

inline constexpr std::uint32_t ink = 0x1F2937;
inline constexpr std::uint32_t solid_grey = 0xB9BDC3;

/// The colours of droplets and of curves, in turn.
inline constexpr std::array<std::uint32_t, 10> palette{0x2F7ED8, 0xF08A24, 0x1FA67A, 0xDC4B5A, 0x8B68CD,
                                                       0x3DB8D4, 0xD9B420, 0xDE77AE, 0x8C6B4F, 0x7C8796};

constexpr std::uint32_t nth_colour(std::size_t n) {
    return palette[n % palette.size()];
}

/// Evenly spaced stops from rest to the greatest speed.
inline constexpr std::array<std::uint32_t, 5> speed_scale{0xFBFAF5, 0xFBEBB5, 0xF8C477, 0xEC8D5B, 0xC4525B};
/// And from the least coverage to the greatest.
inline constexpr std::array<std::uint32_t, 5> coverage_scale{0xCFEFE4, 0x62C6C2, 0x2C8FC4, 0x3D54B0, 0x45207A};

/// The colour at a place from 0 to 1 along a scale. A NaN is at its end.
inline Colour on_scale(const std::array<std::uint32_t, 5>& scale, float place) {
    const float position = (place < 1 ? std::max(place, 0.0F) : 1) * (scale.size() - 1);
    const std::size_t stop = std::min(static_cast<std::size_t>(position), scale.size() - 2);
    return mix(from_hex(scale[stop]), from_hex(scale[stop + 1]), position - static_cast<float>(stop));
}

} // namespace meniscus::report
