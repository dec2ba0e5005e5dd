#include "../flat_shape.hpp"
#include "../placement.hpp"
#include "contours.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::shapes {
namespace {

bool is_dark_on_edge(const Shades& shades, int axis) {
    const Box all{{}, {shades.width, shades.height, 1}};
    bool is_dark = false;
    for (const int layer : {0, all.high[axis] - 1}) {
        for_each_in(all.layer(axis, layer),
                    [&](const Cell& at) { is_dark = is_dark || shades.at(at[0], at[1]) > 127; });
    }
    return is_dark;
}

/// The picture with more pixels on each side, which come from its opposite side.
Shades tiled(const Shades& shades, const std::array<int, 2>& margins) {
    Shades wider{shades.width + 2 * margins[0], shades.height + 2 * margins[1], {}};
    wider.darkness.reserve(static_cast<std::size_t>(wider.width) * wider.height);
    for_each_in(Box{{}, {wider.width, wider.height, 1}}, [&](const Cell& at) {
        wider.darkness.push_back(shades.at((at[0] + shades.width - margins[0]) % shades.width,
                                           (at[1] + shades.height - margins[1]) % shades.height));
    });
    return wider;
}

/// Its geometry is in cells from the box's low corner.
class ImageShape final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").outside_steps();
        d.summary("The dark parts of a picture that is stretched over the box's x and y, extruded along z.");
        d.parameter<InputFile>("file", "A PNG file.");
        Extrusion::describe(d);
        d.offers(services::shape);
    }

    explicit ImageShape(const Setup& setup) : problem_(setup.problem()), extrusion_(setup) {
        with_file(setup, [&](std::string_view bytes) { build(read_png(bytes)); });
    }

    [[nodiscard]] double level(const Vector& position) const override {
        Vector x{};
        for (int axis = 0; axis < 2; ++axis) {
            const double cells = problem_.cells[axis];
            const double place = (position[axis] - problem_.origin[axis]) / problem_.spacing;
            x[axis] = wraps_[axis] ? place - cells * std::floor(place / cells)
                                   : std::clamp(place, -frame() / 4, cells + frame() / 4);
        }
        return extrusion_.distance(problem_.spacing * outline_(x), position[2]);
    }

    [[nodiscard]] std::array<Vector, 2> corners() const override { return corners_in(problem_, bounds_); }
    [[nodiscard]] bool is_distance() const override { return true; }

private:
    /// How far across a periodic boundary the distance sees.
    static constexpr double wrapped_cells = 10;

    /// The width to which the frame of repeated pixels is stretched, so that its outer edge is never the nearest.
    [[nodiscard]] double frame() const { return 4.0 * (problem_.cells[0] + problem_.cells[1]); }

    void build(const Shades& shades) {
        const std::array<double, 2> pixels{1.0 * shades.width, 1.0 * shades.height};
        const std::array<double, 2> cells_in_pixel{problem_.cells[0] / pixels[0], problem_.cells[1] / pixels[1]};
        std::array<int, 2> margins{};
        for (int axis = 0; axis < 2; ++axis) {
            wraps_[axis] = problem_.periodic(axis) && is_dark_on_edge(shades, axis);
            const double margin = std::min(pixels[axis], std::ceil(wrapped_cells / cells_in_pixel[axis]) + 2);
            margins[axis] = wraps_[axis] ? static_cast<int>(margin) : 0;
        }
        Body<Segment> body;
        for (std::vector<Vector>& loop : contours_of(tiled(shades, margins))) {
            for (Vector& point : loop) {
                for (int axis = 0; axis < 2; ++axis) {
                    const double within = std::clamp(point[axis], 0.0, pixels[axis] + 2 * margins[axis]);
                    point[axis] = (within - margins[axis]) * cells_in_pixel[axis] + (point[axis] - within) * frame();
                }
            }
            std::ranges::copy(segments_around(loop), std::back_inserter(body.facets));
        }
        outline_ = distance_from({std::move(body)}, 1e-4 * std::ranges::min(cells_in_pixel));

        const Bounds cells = outline_.bounds();
        for (int axis = 0; axis < 2; ++axis) {
            const std::array goes_on{cells.low[axis]<-frame() / 4, cells.high[axis]> problem_.cells[axis] +
                                     frame() / 4};
            bounds_.low[axis] =
                wraps_[axis] || goes_on[0] ? -endless : problem_.origin[axis] + problem_.spacing * cells.low[axis];
            bounds_.high[axis] =
                wraps_[axis] || goes_on[1] ? endless : problem_.origin[axis] + problem_.spacing * cells.high[axis];
        }
        bounds_ = extrusion_.bounds(bounds_);
    }

    const Problem& problem_;
    Extrusion extrusion_;
    SignedDistance<Segment> outline_;
    Bounds bounds_;
    /// Whether what lies beyond the picture's edge is its opposite edge.
    std::array<bool, 2> wraps_{};
};

} // namespace
} // namespace meniscus::shapes

MENISCUS_PLUGIN("image", meniscus::shapes::ImageShape)
