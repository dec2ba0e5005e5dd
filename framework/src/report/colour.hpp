/// The colours that pictures and plots share, so that a droplet has the same one in both.
#pragma once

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

} // namespace meniscus::report
