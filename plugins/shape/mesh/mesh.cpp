#include "../placement.hpp"
#include "../signed_distance.hpp"
#include "shells.hpp"
#include "stl.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::shapes {
namespace {

/// Where triangles cross a plane of constant z, as segments in the plane z = 0 that face as the triangles do.
std::vector<Segment> section(const std::vector<Triangle>& triangles, double z) {
    std::vector<Segment> segments;
    for (const Triangle& t : triangles) {
        Segment segment{};
        bool is_cut = false;
        for (int n = 0; n < 3; ++n) {
            const Vector& from = t[n];
            const Vector& to = t[(n + 1) % 3];
            if ((from[2] > z) != (to[2] > z)) {
                const Vector point = from + (z - from[2]) / (to[2] - from[2]) * (to - from);
                segment[from[2] > z ? 0 : 1] = {point[0], point[1], 0};
                is_cut = true;
            }
        }
        if (is_cut) {
            segments.push_back(segment);
        }
    }
    return segments;
}

/// All its geometry is in the file's units.
class MeshShape final : public Stage, public Shape {
public:
    static void describe(Description& d) {
        d.role("shape").outside_steps();
        d.summary("The inside of a closed mesh of triangles. In 2D, its section at half its height.");
        d.parameter<InputFile>("file", "An STL file, binary or text.");
        Placement::describe(d);
        d.offers(services::shape);
    }

    explicit MeshShape(const Setup& setup) : placement_(setup), is_flat_(setup.problem().dimension == 2) {
        with_file(setup, [&](std::string_view bytes) { build(setup, read_stl(bytes)); });
    }

    [[nodiscard]] double level(const Vector& position) const override {
        const Vector x = placement_.to_file(position);
        return placement_.scale() * (is_flat_ ? outline_({x[0], x[1], 0}) : surface_(x));
    }

    [[nodiscard]] std::array<Vector, 2> corners() const override {
        const Bounds bounds = placement_.from_file(is_flat_ ? outline_.bounds() : surface_.bounds());
        return {bounds.low, bounds.high};
    }

    [[nodiscard]] bool is_distance() const override { return true; }

private:
    /// In cells: how far the distance is exact.
    static constexpr double reach = 10;

    void build(const Setup& setup, const std::vector<Triangle>& triangles) {
        Bounds bounds;
        for (const Triangle& triangle : triangles) {
            bounds.include(bounds_of(triangle));
        }
        placement_.check(setup, bounds, setup.problem().dimension);

        // STL has single precision, so faces that should touch may miss by a few units in the last of its 24 bits.
        const double cell = setup.problem().spacing / placement_.scale();
        const double rounding = 3e-7 * std::max(-std::ranges::min(bounds.low), std::ranges::max(bounds.high));
        const double tolerance = std::max(1e-3 * cell, rounding);
        const auto region = std::make_shared<const Region<Triangle>>(closed_shells(triangles, tolerance), tolerance);
        if (region->boundary().empty()) {
            throw InputError("the mesh encloses no volume.");
        }
        if (!is_flat_) {
            surface_ = {region->boundary(), [region](const Vector& x) { return region->contains(x); }, reach * cell};
            return;
        }
        // A little above the middle, where a mesh of two equal layers has a face.
        const double z = (bounds.low[2] + bounds.high[2]) / 2 + std::min(3 * tolerance, bounds.size()[2] / 100);
        std::vector<Segment> segments = section(region->boundary(), z);
        if (segments.empty()) {
            throw InputError("a 2D run takes the mesh's section at half its height along z, and nothing is there.");
        }
        outline_ = {std::move(segments),
                    [region, z](const Vector& x) {
                        return region->contains({x[0], x[1], z});
                    },
                    endless};
    }

    Placement placement_;
    bool is_flat_;
    SignedDistance<Triangle> surface_;
    SignedDistance<Segment> outline_;
};

} // namespace
} // namespace meniscus::shapes

MENISCUS_PLUGIN("mesh", meniscus::shapes::MeshShape)
