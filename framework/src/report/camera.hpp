/// The view of a 3D box.
#pragma once

#include "report/image.hpp"

#include <algorithm>
#include <cmath>

namespace meniscus::report {

struct Vec {
    std::array<float, 3> c{};

    float& operator[](int axis) { return c[axis]; }
    float operator[](int axis) const { return c[axis]; }

    static Vec along(int axis, float length = 1) {
        Vec v;
        v[axis] = length;
        return v;
    }
};

inline Vec operator+(const Vec& a, const Vec& b) {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}};
}

inline Vec operator*(float factor, const Vec& v) {
    return {{factor * v[0], factor * v[1], factor * v[2]}};
}

inline float dot(const Vec& a, const Vec& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Vec normalized(const Vec& v) {
    return (1 / std::max(std::sqrt(dot(v, v)), 1e-12F)) * v;
}

/// A parallel projection, so that equal droplets look equal. It shows the box from 0 to `size` from above, with the
/// high end of each axis towards the viewer.
class Camera {
public:
    /// `scale` shrinks the whole picture, with its margin.
    Camera(const Vec& size, int up, int pixels, float scale = 1) : middle_(0.5F * size) {
        constexpr float azimuth = 0.48F;
        constexpr float elevation = 0.36F;
        const Vec vertical = Vec::along(up);
        const Vec front = Vec::along((up + 1) % 3);
        const Vec side = Vec::along((up + 2) % 3);
        const Vec level = std::cos(azimuth) * front + std::sin(azimuth) * side;
        right_ = std::cos(azimuth) * side + -std::sin(azimuth) * front;
        above_ = std::cos(elevation) * vertical + -std::sin(elevation) * level;
        ahead_ = -std::cos(elevation) * level + -std::sin(elevation) * vertical;

        const auto extent = [&](const Vec& v) { return dot(size, {{std::abs(v[0]), std::abs(v[1]), std::abs(v[2])}}); };
        zoom_ = scale * (static_cast<float>(pixels) - 2 * margin) / std::max(extent(right_), extent(above_));
        centre_ = {std::round(zoom_ * extent(right_) / 2 + scale * margin),
                   std::round(zoom_ * extent(above_) / 2 + scale * margin)};
    }

    [[nodiscard]] Image blank() const { return {static_cast<int>(2 * centre_.x), static_cast<int>(2 * centre_.y)}; }
    /// Pixels for each unit of length.
    [[nodiscard]] float zoom() const { return zoom_; }
    [[nodiscard]] const Vec& ahead() const { return ahead_; }

    /// A unit vector, from its parts to the viewer's right, upwards and towards the viewer.
    [[nodiscard]] Vec direction(float right, float up, float back) const {
        return normalized(right * right_ + up * above_ + -back * ahead_);
    }

    [[nodiscard]] Point project(const Vec& position) const {
        const Vec offset = position + -1 * middle_;
        return {centre_.x + zoom_ * dot(offset, right_), centre_.y - zoom_ * dot(offset, above_)};
    }
    [[nodiscard]] float depth(const Vec& position) const { return dot(position + -1 * middle_, ahead_); }

    /// The position at depth 0 that a point of the picture shows.
    [[nodiscard]] Vec position(Point point) const {
        return middle_ + ((point.x - centre_.x) / zoom_) * right_ + ((centre_.y - point.y) / zoom_) * above_;
    }

private:
    static constexpr float margin = 30;

    Vec middle_;
    Vec right_;
    Vec above_;
    Vec ahead_;
    float zoom_ = 1;
    Point centre_;
};

} // namespace meniscus::report
