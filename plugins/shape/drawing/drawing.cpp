#include "../flat_shape.hpp"
#include "../placement.hpp"
#include "loops.hpp"
#include "sheet.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::shapes {
namespace {

Bounds bounds_of_all(const Sheet& sheet) {
    Bounds bounds;
    for (const Chain& chain : sheet.chains) {
        bounds.include(bounds_of(chain));
    }
    return bounds;
}

/// All its geometry is in the file's units.
class Drawing final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").outside_steps().summary("The inside of a drawing's closed outlines, extruded along z.");
        d.parameter<InputFile>("file", "A DXF file.");
        Placement::describe(d);
        d.parameter<std::string>("layer", "", "The layer to take, or several with commas between. By default all.");
        Extrusion::describe(d);
        d.offers(services::shape);
    }

    explicit Drawing(const Setup& setup) : placement_(setup), extrusion_(setup) {
        with_file(setup, [&](std::string_view bytes) { build(setup, read_dxf(bytes)); });
        corners_ = corners_in(setup.problem(), extrusion_.bounds(placement_.from_file(outline_.bounds())));
    }

    [[nodiscard]] double level(const Vector& position) const override {
        const Vector x = placement_.to_file(position);
        return extrusion_.distance(placement_.scale() * outline_({x[0], x[1], 0}), position[2]);
    }

    [[nodiscard]] std::array<Vector, 2> corners() const override { return corners_; }
    [[nodiscard]] bool is_distance() const override { return true; }

private:
    // In cells: how far a chord may be from its curve, the widest gap between outlines that abut, and between two ends.
    static constexpr double sag = 5e-4;
    static constexpr double hairline = 1e-3;
    static constexpr double gap = 1e-2;

    void build(const Setup& setup, const DxfFile& file) {
        const auto& layers = setup.parameter<std::string>("layer");
        // A rough pass comes first, as a wrong scale could make the fine one huge.
        placement_.check(setup, bounds_of_all(sheet_of(file, layers, endless)), 2);

        const double cell = setup.problem().spacing / placement_.scale();
        const Sheet sheet = sheet_of(file, layers, sag * cell);
        for (const std::string& warning : sheet.warnings) {
            setup.warn(setup.parameter<InputFile>("file").name + ": " + warning);
        }
        std::vector<Body<Segment>> outlines;
        for (const Chain& loop : closed_loops(sheet.chains, gap * cell)) {
            outlines.push_back({segments_around(loop)});
        }
        outline_ = distance_from(std::move(outlines), hairline * cell);
    }

    Placement placement_;
    Extrusion extrusion_;
    SignedDistance<Segment> outline_;
    std::array<Vector, 2> corners_{};
};

} // namespace
} // namespace meniscus::shapes

MENISCUS_PLUGIN("drawing", meniscus::shapes::Drawing)
