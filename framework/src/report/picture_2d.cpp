#include "report/picture.hpp"

#include <algorithm>
#include <cmath>

namespace meniscus::report {
namespace {

/// A place among the points of a plane, which are one unit apart and begin at a half.
class Place {
public:
    Place(const std::array<int, 3>& size, float x, float y) {
        const std::array position{x - 0.5F, y - 0.5F};
        for (int a = 0; a < 2; ++a) {
            low_[a] = std::clamp(static_cast<int>(position[a]), 0, std::max(size[a] - 2, 0));
            high_[a] = std::min(low_[a] + 1, size[a] - 1);
            weight_[a] = position[a] - static_cast<float>(low_[a]);
        }
    }

    template <class T>
    [[nodiscard]] std::array<T, 4> corners(const Lattice<T>& field, int component = 0) const {
        const auto at = [&](int i, int j) { return field.values[field.index(i, j) + component]; };
        return {at(low_[0], low_[1]), at(high_[0], low_[1]), at(low_[0], high_[1]), at(high_[0], high_[1])};
    }

    [[nodiscard]] float value(const std::array<float, 4>& c) const {
        const float below = c[0] + weight_[0] * (c[1] - c[0]);
        return below + weight_[1] * (c[2] + weight_[0] * (c[3] - c[2]) - below);
    }

    [[nodiscard]] float slope(const std::array<float, 4>& c) const {
        const float twist = c[3] - c[2] - c[1] + c[0];
        const float x = c[1] - c[0] + weight_[1] * twist;
        const float y = c[2] - c[0] + weight_[0] * twist;
        return std::sqrt(x * x + y * y);
    }

    /// The same from the corners inside a droplet, if there are any, since those outside may be another's.
    [[nodiscard]] float value_inside(const std::array<float, 4>& c, const std::array<float, 4>& phi) const {
        std::array<float, 4> weights{};
        std::array<float, 4> weighted{};
        for (std::size_t n = 0; n < c.size(); ++n) {
            weights[n] = phi[n] < 0 ? 1 : 1e-3F;
            weighted[n] = weights[n] * c[n];
        }
        return value(weighted) / value(weights);
    }

    /// The number of the droplet that is at the nearest corner to have one, or -1.
    [[nodiscard]] int droplet(const Lattice<int>& numbers) const {
        const std::array<int, 4> c = corners(numbers);
        const int nearest = (weight_[0] > 0.5F ? 1 : 0) + (weight_[1] > 0.5F ? 2 : 0);
        return c[nearest] >= 0 ? c[nearest] : std::ranges::max(c);
    }

private:
    std::array<int, 2> low_{};
    std::array<int, 2> high_{};
    std::array<float, 2> weight_{};
};

std::array<float, 3> velocity_at(const Scene& scene, const Place& place, float unit) {
    std::array<float, 3> u{};
    for (int a = 0; a < std::min(scene.velocity.components, 3); ++a) {
        u[a] = place.value(place.corners(scene.velocity, a)) / unit;
    }
    return u;
}

/// In 32 steps, which read as contours and keep the file small.
Colour speed_colour(const std::array<float, 3>& u) {
    const float speed = std::sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    return on_scale(speed_scale, std::round(32 * speed) / 32);
}

float pixels_from(const Lattice<float>& level, const Place& place, float zoom) {
    const std::array<float, 4> corners = place.corners(level);
    return zoom * place.value(corners) / std::max(place.slope(corners), 1e-3F);
}

Colour with_solid(const Colour& behind, const Scene& scene, const Place& place, float zoom) {
    const float pixels_outside = pixels_from(scene.solid, place, zoom);
    const Colour filled = mix(behind, from_hex(solid_grey), std::clamp(0.5F - pixels_outside, 0.0F, 1.0F));
    // The edge lies within the solid, so that it hides no film.
    return mix(filled, 0.55F * from_hex(solid_grey), std::clamp(1.25F - std::abs(pixels_outside + 0.75F), 0.0F, 1.0F));
}

Colour with_droplet(const Colour& behind, const Scene& scene, const Place& place, float zoom) {
    const float pixels_outside = pixels_from(scene.phi, place, zoom);
    if (!(pixels_outside < 2)) {
        return behind;
    }
    const Colour own = from_hex(nth_colour(scene.droplet.empty() ? 0 : std::max(place.droplet(scene.droplet), 0)));
    const Colour filled = mix(behind, mix(own, Colour{}, 0.25F), 0.85F * std::clamp(0.5F - pixels_outside, 0.0F, 1.0F));
    return mix(filled, mix(own, from_hex(ink), 0.65F), std::clamp(1.5F - std::abs(pixels_outside), 0.0F, 1.0F));
}

/// A pale droplet, with a rim on its inside that shows the coverage.
Colour with_coated_droplet(const Colour& behind, const Scene& scene, const Place& place, float zoom) {
    constexpr float rim = 6;
    const float pixels_outside = pixels_from(scene.phi, place, zoom);
    if (!(pixels_outside < 2)) {
        return behind;
    }
    const Colour own =
        on_scale(coverage_scale, place.value_inside(place.corners(scene.coverage), place.corners(scene.phi)));
    const float inner = std::clamp(0.5F - pixels_outside - std::min(rim, 1.5F * zoom), 0.0F, 1.0F);
    const Colour filled =
        mix(behind, mix(own, mix(behind, Colour{}, 0.7F), inner), std::clamp(0.5F - pixels_outside, 0.0F, 1.0F));
    return mix(filled, from_hex(ink), 0.7F * std::clamp(1 - std::abs(pixels_outside), 0.0F, 1.0F));
}

void draw_arrows(Image& image, const Scene& scene, float top_speed, float zoom) {
    constexpr int gap = 32;
    for (int row = (image.height() % gap + gap) / 2; row < image.height(); row += gap) {
        for (int column = (image.width() % gap + gap) / 2; column < image.width(); column += gap) {
            const Point middle{static_cast<float>(column), static_cast<float>(row)};
            const Place place(scene.velocity.size, middle.x / zoom, static_cast<float>(image.height() - row) / zoom);
            const std::array<float, 3> u = velocity_at(scene, place, top_speed);
            const float speed = std::hypot(u[0], u[1]);
            if (!(speed > 0.06F && speed < 2)) {
                continue;
            }
            const Point half{0.45F * gap * u[0], -0.45F * gap * u[1]};
            const Point tip{middle.x + half.x, middle.y + half.y};
            const auto is_in_solid = [&](float along) {
                const Place point(scene.solid.size, (middle.x + along * half.x) / zoom,
                                  (static_cast<float>(image.height()) - middle.y - along * half.y) / zoom);
                return pixels_from(scene.solid, point, zoom) < 4;
            };
            if (!scene.solid.empty() && std::ranges::any_of(std::array{-1.0F, -0.5F, 0.0F, 0.5F, 1.0F}, is_in_solid)) {
                continue;
            }
            const float barb = std::min(0.7F, 0.3F / speed);
            image.draw_line({middle.x - half.x, middle.y - half.y}, tip, 1.1F, from_hex(ink), 0.5F);
            for (const float side : {-0.55F, 0.55F}) {
                const Point end{tip.x - barb * (half.x + side * half.y), tip.y - barb * (half.y - side * half.x)};
                image.draw_line(tip, end, 1.1F, from_hex(ink), 0.5F);
            }
        }
    }
}

void draw_border(Image& image) {
    const auto right = static_cast<float>(image.width());
    const auto bottom = static_cast<float>(image.height());
    const std::array<Point, 4> corners{{{0, 0}, {right, 0}, {right, bottom}, {0, bottom}}};
    for (std::size_t c = 0; c < corners.size(); ++c) {
        image.draw_line(corners[c], corners[(c + 1) % corners.size()], 3, from_hex(0x9CA3AF));
    }
}

} // namespace

float peak_speed(const Scene& scene) {
    const std::vector<float>& u = scene.velocity.values;
    double peak = 0;
    for (std::size_t i = 0; i < u.size(); i += scene.velocity.components) {
        double square = 0;
        for (int a = 0; a < scene.velocity.components; ++a) {
            square += static_cast<double>(u[i + a]) * u[i + a];
        }
        peak = std::isfinite(square) ? std::max(peak, square) : peak;
    }
    return static_cast<float>(std::sqrt(peak));
}

Image draw_plane(const Scene& scene, float top_speed, int pixels) {
    const std::array<int, 3> size = scene.size();
    const int longest = std::max({size[0], size[1], 1});
    const float zoom = static_cast<float>(pixels) / static_cast<float>(longest);
    Image image(std::max(pixels * size[0] / longest, 1), std::max(pixels * size[1] / longest, 1));
    const bool moving = !scene.velocity.empty() && top_speed > 0;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const Place place(size, (static_cast<float>(x) + 0.5F) / zoom,
                              (static_cast<float>(image.height() - y) - 0.5F) / zoom);
            const Colour behind = speed_colour(moving ? velocity_at(scene, place, top_speed) : std::array<float, 3>{});
            const auto with_own = scene.coverage.empty() ? with_droplet : with_coated_droplet;
            const Colour fluid = scene.phi.empty() ? behind : with_own(behind, scene, place, zoom);
            image.at(x, y) = scene.solid.empty() ? fluid : with_solid(fluid, scene, place, zoom);
        }
    }
    if (moving) {
        draw_arrows(image, scene, top_speed, zoom);
    }
    draw_border(image);
    return image;
}

} // namespace meniscus::report
