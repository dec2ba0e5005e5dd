#include "../flat_shape.hpp"
#include "../placement.hpp"
#include "contours.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::shapes {
namespace {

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
    /// The width to which the frame of repeated pixels is stretched, so that its outer edge is never the nearest.
    [[nodiscard]] double frame() const { return 4.0 * (problem_.cells[0] + problem_.cells[1]); }

    void build(const Shades& shades) {
        const std::array<double, 2> pixels{1.0 * shades.width, 1.0 * shades.height};
        const std::array<double, 2> cells_in_pixel{problem_.cells[0] / pixels[0], problem_.cells[1] / pixels[1]};
        Body<Segment> body;
        for (std::vector<Vector>& loop : contours_of(shades)) {
            for (Vector& point : loop) {
                for (int axis = 0; axis < 2; ++axis) {
                    const double within = std::clamp(point[axis], 0.0, pixels[axis]);
                    point[axis] = within * cells_in_pixel[axis] + (point[axis] - within) * frame();
                }
            }
            std::ranges::copy(segments_around(loop), std::back_inserter(body.facets));
        }
        outline_ = distance_from({std::move(body)}, 1e-4 * std::ranges::min(cells_in_pixel));

        const Bounds cells = outline_.bounds();
        for (int axis = 0; axis < 2; ++axis) {
            const std::array goes_on{cells.low[axis]<-frame() / 4, cells.high[axis]> problem_.cells[axis] +
                                     frame() / 4};
            bounds_.low[axis] = goes_on[0] ? -endless : problem_.origin[axis] + problem_.spacing * cells.low[axis];
            bounds_.high[axis] = goes_on[1] ? endless : problem_.origin[axis] + problem_.spacing * cells.high[axis];
            wraps_[axis] = problem_.periodic(axis) && (goes_on[0] || goes_on[1]);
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
