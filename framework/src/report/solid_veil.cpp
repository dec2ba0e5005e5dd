#include "report/solid_veil.hpp"

#include <limits>

namespace meniscus::report {
namespace {

// The opacities of a solid's face on the box's boundary, and of a wall that faces towards the viewer or away.
constexpr float cut_opacity = 0.62F;
constexpr float near_wall_opacity = 0.8F;
constexpr float far_wall_opacity = 0.3F;
/// The share of those that remains in front of a droplet.
constexpr float droplet_veil = 0.35F;

} // namespace

SolidVeil::SolidVeil(const Lattice<float>& solid, const Camera& camera)
    : is_empty_(solid.empty()), volume_(solid), camera_(&camera), light_(camera.direction(-0.45F, 0.65F, 0.62F)) {}

void SolidVeil::Layer::add_behind(const Colour& colour, float opacity) {
    light = light + clear * opacity * colour;
    clear *= 1 - opacity;
}

Colour SolidVeil::shaded(const Vec& normal) const {
    return (0.76F + 0.3F * dot(normal, light_)) * from_hex(solid_grey);
}

SolidVeil::Layer SolidVeil::trace(Point point, float last_depth) const {
    const Vec start = camera_->position(point);
    const Vec& ahead = camera_->ahead();
    float depth = std::numeric_limits<float>::lowest();
    int entry = 0;
    for (int a = 0; a < 3; ++a) {
        if (const float side = (volume_.size()[a] - start[a]) / ahead[a]; side > depth) {
            depth = side;
            entry = a;
        }
        last_depth = std::min(last_depth, -start[a] / ahead[a]);
    }
    // A wall on the box's own boundary is no solid, so the ray looks no further out than the outermost points.
    const auto place = [&](float at) {
        Vec position = start + at * ahead;
        for (int a = 0; a < 3; ++a) {
            position[a] = std::clamp(position[a], 0.5F, volume_.size()[a] - 0.5F);
        }
        return position;
    };
    Layer layer;
    if (depth >= last_depth) {
        return layer;
    }
    float distance = volume_.phi(place(depth));
    if (distance < 0) {
        layer.add_behind(shaded(Vec::along(entry)), cut_opacity);
    }
    while (depth < last_depth && layer.clear > 0.02F) {
        const float step = std::min(std::max(0.9F * std::abs(distance), 0.4F), last_depth - depth + 1e-3F);
        const float next = volume_.phi(place(depth + step));
        if ((next < 0) != (distance < 0)) {
            const Vec normal = volume_.normal(place(depth + step * distance / (distance - next)));
            layer.add_behind(shaded(next < 0 ? normal : -1 * normal), next < 0 ? near_wall_opacity : far_wall_opacity);
        }
        depth += step;
        distance = next;
    }
    return layer;
}

/// One ray for each corner of a pixel, and four more on a rotated grid where those differ.
void SolidVeil::draw(Image& image) const {
    if (is_empty_) {
        return;
    }
    const auto through = [&](int x, int y, Point offset) {
        return trace({static_cast<float>(x) + offset.x, static_cast<float>(y) + offset.y},
                     std::numeric_limits<float>::max());
    };
    std::vector<Layer> above(image.width() + 1);
    std::vector<Layer> below(image.width() + 1);
    for (int y = 0; y < image.height(); ++y) {
        above.swap(below);
        for (int x = 0; x <= image.width(); ++x) {
            below[x] = through(x, y + 1, {});
        }
        for (int x = 0; x < image.width(); ++x) {
            const Colour behind = image.at(x, y);
            const std::array corners{above[x].over(behind), above[x + 1].over(behind), below[x].over(behind),
                                     below[x + 1].over(behind)};
            const auto [darkest, lightest] = std::ranges::minmax(corners, {}, &Colour::green);
            Colour sum = corners[0] + corners[1] + corners[2] + corners[3];
            if (lightest.green - darkest.green > 0.02F) {
                sum = 0.2F * sum;
                for (const Point offset : {Point{0.62F, 0.85F}, {0.85F, 0.38F}, {0.38F, 0.15F}, {0.15F, 0.62F}}) {
                    sum = sum + 0.8F * through(x, y, offset).over(behind);
                }
            }
            image.at(x, y) = 0.25F * sum;
        }
    }
}

Colour SolidVeil::over_droplet(const Colour& droplet, Point point, float depth) const {
    return is_empty_ ? droplet : mix(droplet, trace(point, depth).over(droplet), droplet_veil);
}

} // namespace meniscus::report
