/// Sphere tracing of the distance function (Hart, The Visual Computer 12, 1996).
#include "report/picture.hpp"
#include "report/solid_veil.hpp"
#include "report/volume.hpp"

#include <limits>
#include <optional>

namespace meniscus::report {
namespace {

constexpr float far = std::numeric_limits<float>::max();

struct Depths {
    float nearest = far;
    float farthest = -far;
};

/// For each tile of the picture, the depths between which there are droplets. Most rays then need no step at all.
class DepthBounds {
public:
    DepthBounds(const Lattice<float>& phi, const Camera& camera, const Image& image)
        : columns_(image.width() / tile + 1), rows_(image.height() / tile + 1),
          tiles_(static_cast<std::size_t>(columns_) * rows_) {
        for (int k = 0; k < phi.size[2]; k += block) {
            for (int j = 0; j < phi.size[1]; j += block) {
                for (int i = 0; i < phi.size[0]; i += block) {
                    if (holds_droplet(phi, i, j, k)) {
                        const auto middle = [](int low) { return static_cast<float>(low) + block / 2.0F; };
                        include({{middle(i), middle(j), middle(k)}}, camera);
                    }
                }
            }
        }
    }

    [[nodiscard]] const Depths& at(Point point) const {
        return tiles_[static_cast<int>(point.y) / tile * columns_ + static_cast<int>(point.x) / tile];
    }

private:
    static constexpr int tile = 8;
    static constexpr int block = 4;

    static bool holds_droplet(const Lattice<float>& phi, int i, int j, int k) {
        for (int z = k; z < std::min(k + block, phi.size[2]); ++z) {
            for (int y = j; y < std::min(j + block, phi.size[1]); ++y) {
                const float* row = &phi.values[phi.index(i, y, z)];
                if (*std::min_element(row, row + std::min(block, phi.size[0] - i)) < 0) {
                    return true;
                }
            }
        }
        return false;
    }

    /// Takes in the sphere around a block and the cubes that touch it.
    void include(const Vec& middle, const Camera& camera) {
        constexpr float radius = 0.87F * (block + 1);
        const Point point = camera.project(middle);
        const float depth = camera.depth(middle);
        const auto tile_at = [&](float x, float side, int count) {
            return std::clamp(static_cast<int>(x + side * radius * camera.zoom()) / tile, 0, count - 1);
        };
        for (int y = tile_at(point.y, -1, rows_); y <= tile_at(point.y, 1, rows_); ++y) {
            for (int x = tile_at(point.x, -1, columns_); x <= tile_at(point.x, 1, columns_); ++x) {
                Depths& depths = tiles_[y * columns_ + x];
                depths = {std::min(depths.nearest, depth - radius), std::max(depths.farthest, depth + radius)};
            }
        }
    }

    int columns_;
    int rows_;
    std::vector<Depths> tiles_;
};

/// What a ray meets: a colour, or nothing.
using Sight = std::optional<Colour>;

class Tracer {
public:
    Tracer(const Scene& scene, const Volume& volume, const SolidVeil& solids, const Camera& camera, const Image& image)
        : scene_(&scene), volume_(&volume), solids_(&solids), camera_(&camera), bounds_(scene.phi, camera, image),
          light_(camera.direction(-0.45F, 0.65F, 0.62F)), fill_(camera.direction(0.8F, -0.35F, 0.45F)),
          halfway_(normalized(light_ + -1 * camera.ahead())) {}

    [[nodiscard]] Sight trace(Point point) const {
        auto [depth, last] = bounds_.at(point);
        const Vec start = camera_->position(point);
        const Vec& ahead = camera_->ahead();
        // Rays stay among the points: beyond them, phi could turn negative where no point names a droplet.
        constexpr float rim = 0.49F;
        int entry = -1;
        for (int a = 0; a < 3; ++a) {
            if (const float side = (volume_->size()[a] - rim - start[a]) / ahead[a]; side > depth) {
                depth = side;
                entry = a;
            }
            last = std::min(last, (rim - start[a]) / ahead[a]);
        }
        if (depth >= last) {
            return {};
        }
        float phi = volume_->phi(start + depth * ahead);
        if (phi < 0 && entry >= 0) {
            return solids_->over_droplet(cut_face(start + depth * ahead, entry), point, depth);
        }
        while (depth < last) {
            // Shorter than phi, which is only near a distance where the run does not reinitialize.
            const float step = std::min(phi > 0.4F ? std::min(0.8F * phi, 2.5F) : 0.32F, last - depth + 1e-3F);
            const float next = volume_->phi(start + (depth + step) * ahead);
            if (next < 0) {
                depth += phi > 0 ? step * phi / (phi - next) : 0;
                return solids_->over_droplet(surface(start + depth * ahead), point, depth);
            }
            depth += step;
            phi = next;
        }
        return {};
    }

private:
    /// Where a boundary cuts a droplet.
    [[nodiscard]] Colour cut_face(const Vec& position, int axis) const {
        return (0.85F + 0.2F * light_[axis]) * mix(volume_->colour(*scene_, position), Colour{}, 0.35F);
    }

    /// Two lights and a highlight (Blinn, 1977), dimmed where another surface lies close along the normal.
    [[nodiscard]] Colour surface(const Vec& position) const {
        const Vec n = volume_->normal(position);
        const float open = std::clamp(volume_->phi(position + 2.5F * n) / 2.5F, 0.0F, 1.0F);
        const float key = std::max(0.25F + 0.75F * dot(n, light_), 0.0F);
        const float brightness = (0.38F + 0.72F * key + 0.16F * std::max(dot(n, fill_), 0.0F)) * (0.62F + 0.38F * open);
        const float grazing = 1 - std::abs(dot(n, camera_->ahead()));
        const float gloss = std::pow(std::max(dot(n, halfway_), 0.0F), 16.0F);
        const float white =
            0.12F * gloss + 0.5F * gloss * gloss * gloss * gloss * gloss + 0.22F * grazing * grazing * open;
        return mix(brightness * volume_->colour(*scene_, position), Colour{}, white);
    }

    const Scene* scene_;
    const Volume* volume_;
    const SolidVeil* solids_;
    const Camera* camera_;
    DepthBounds bounds_;
    Vec light_;
    Vec fill_;
    Vec halfway_;
};

bool differ(const Sight& a, const Sight& b) {
    if (!a || !b) {
        return a.has_value() != b.has_value();
    }
    return std::abs(a->red - b->red) + std::abs(a->green - b->green) + std::abs(a->blue - b->blue) > 0.12F;
}

/// One ray for each pixel, and four more on a rotated grid where neighbours differ.
void draw_droplets(Image& image, const Tracer& tracer) {
    const int width = image.width();
    const auto trace = [&](int x, int y, Point offset) {
        return tracer.trace({static_cast<float>(x) + 0.5F + offset.x, static_cast<float>(y) + 0.5F + offset.y});
    };
    std::vector<Sight> sights;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < width; ++x) {
            sights.push_back(trace(x, y, {}));
        }
    }
    for (int y = 1; y < image.height() - 1; ++y) {
        for (int x = 1; x < width - 1; ++x) {
            const Sight* here = &sights[static_cast<std::size_t>(y) * width + x];
            const Colour behind = image.at(x, y);
            Colour colour = here->value_or(behind);
            if (std::ranges::any_of(std::array{-1, 1, -width, width},
                                    [&](int to) { return differ(*here, here[to]); })) {
                for (const Point offset : {Point{0.15F, 0.4F}, {0.4F, -0.15F}, {-0.15F, -0.4F}, {-0.4F, 0.15F}}) {
                    colour = colour + trace(x, y, offset).value_or(behind);
                }
                colour = 0.2F * colour;
            }
            image.at(x, y) = colour;
        }
    }
}

/// The shade on the floor under the droplets, by which the eye places them: a scene that is one point high.
Scene shadows_of(const Lattice<float>& phi, int up) {
    Scene floor;
    floor.phi.size = phi.size;
    floor.phi.size[up] = 1;
    floor.phi.values.resize(phi.values.size() / phi.size[up]);
    for (int k = 0; k < phi.size[2]; ++k) {
        for (int j = 0; j < phi.size[1]; ++j) {
            for (int i = 0; i < phi.size[0]; ++i) {
                float& shade = floor.phi.values[floor.phi.index(up == 0 ? 0 : i, up == 1 ? 0 : j, up == 2 ? 0 : k)];
                shade = std::max(shade, std::min(0.5F - phi.at(i, j, k) / 3, 1.0F));
            }
        }
    }
    return floor;
}

/// The three far faces of the box.
void draw_walls(Image& image, const Scene& scene, const Vec& size, const Camera& camera, int up) {
    const Scene shadows = shadows_of(scene.phi, up);
    const Volume floor(shadows.phi);
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const Vec start = camera.position({static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F});
            const Vec exits{
                {-start[0] / camera.ahead()[0], -start[1] / camera.ahead()[1], -start[2] / camera.ahead()[2]}};
            const auto axis = static_cast<int>(std::ranges::min_element(exits.c) - exits.c.begin());
            const Vec hit = start + exits[axis] * camera.ahead();
            if (hit[0] <= size[0] && hit[1] <= size[1] && hit[2] <= size[2]) {
                constexpr std::array<std::uint32_t, 3> tints{0xE9EDF3, 0xF7F9FB, 0xF0F3F7};
                const float shade = axis == up ? floor.phi(hit) : 0;
                image.at(x, y) = mix(from_hex(tints[(axis + 3 - up) % 3]), from_hex(0xC9D0DB), shade);
            }
        }
    }
}

/// The three edges that meet at the corner nearest the viewer, or the other nine.
void draw_edges(Image& image, const Vec& size, const Camera& camera, bool nearest) {
    for (int a = 0; a < 3; ++a) {
        const Vec across = Vec::along((a + 1) % 3, size[(a + 1) % 3]);
        const Vec over = Vec::along((a + 2) % 3, size[(a + 2) % 3]);
        for (const Vec& from : nearest ? std::vector{across + over} : std::vector{Vec{}, across, over}) {
            image.draw_line(camera.project(from), camera.project(from + Vec::along(a, size[a])), 1.4F,
                            from_hex(0x8993A4), nearest ? 0.55F : 0.9F);
        }
    }
}

/// The letters x, y and z, past the high ends of the edges that meet at the origin.
void name_axes(Image& image, const Vec& size, const Camera& camera, float scale) {
    using Line = std::array<Point, 2>;
    const std::array<std::vector<Line>, 3> letters{
        {{{{{-5, -6}, {5, 6}}}, {{{-5, 6}, {5, -6}}}},
         {{{{-5, -7}, {0, 4}}}, {{{5, -7}, {-3, 10}}}},
         {{{{-5, -6}, {5, -6}}}, {{{5, -6}, {-5, 6}}}, {{{-5, 6}, {5, 6}}}}}};
    const Point origin = camera.project({});
    for (int a = 0; a < 3; ++a) {
        const Point end = camera.project(Vec::along(a, size[a]));
        const float past = 17 * scale / std::hypot(end.x - origin.x, end.y - origin.y);
        const Point at{end.x + past * (end.x - origin.x), end.y + past * (end.y - origin.y)};
        const auto placed = [&](Point point) { return Point{at.x + scale * point.x, at.y + scale * point.y}; };
        for (const auto& [from, to] : letters[a]) {
            image.draw_line(placed(from), placed(to), 1.7F * scale, from_hex(0x6B7280));
        }
    }
}

} // namespace

Image draw_box(const Scene& scene, int up, int pixels, float scale, std::int64_t* samples) {
    if (scene.phi.empty() && !scene.solid.empty()) {
        const Lattice<float> nothing{scene.solid.size, 1, std::vector(scene.solid.values.size(), 100.0F)};
        return draw_box({nothing, {}, {}, scene.solid}, up, pixels, scale, samples);
    }
    const Volume volume(scene.phi);
    const Camera camera(volume.size(), up, pixels, scale);
    Image image = camera.blank();
    draw_walls(image, scene, volume.size(), camera, up);
    draw_edges(image, volume.size(), camera, false);
    const SolidVeil solids(scene.solid, camera);
    solids.draw(image);
    draw_droplets(image, Tracer(scene, volume, solids, camera, image));
    draw_edges(image, volume.size(), camera, true);
    name_axes(image, volume.size(), camera, scale);
    if (samples != nullptr) {
        *samples = volume.samples() + solids.samples();
    }
    return image;
}

} // namespace meniscus::report
