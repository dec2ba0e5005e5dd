#include "mesh_distance.hpp"

#include "decimation.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace meniscus::shapes {
namespace {

// In cells.
/// How far the distance is exact. The cost of a search grows with it.
constexpr double exact_reach = 10;
/// A gap or a bump that the grid cannot see.
constexpr double negligible = 1e-3;
/// A gap that is not closed, however coarse the file's rounding may be.
constexpr double widest_gap = 0.1;

/// STL has single precision, so faces that should touch may miss by a few units in the last place.
double tolerance_for(const Bounds& bounds, double cell) {
    const double largest = std::max(-std::ranges::min(bounds.low), std::ranges::max(bounds.high));
    return std::clamp(3 * std::numeric_limits<float>::epsilon() * largest, negligible * cell, widest_gap * cell);
}

Solid solid_of(const std::vector<Triangle>& triangles, double cell) {
    const double tolerance = tolerance_for(bounds_of_all(triangles), cell);
    IndexedMesh mesh = closed_mesh(triangles, tolerance);
    const double error = decimate(mesh, cell, negligible * cell);
    // Two faces that touched may each have moved.
    return {shells_of(mesh, tolerance), tolerance + 2 * error};
}

/// Where triangles cross a plane of constant z. Each segment is the foot of an upright triangle that faces as they do.
std::vector<Triangle> section(const std::vector<Triangle>& triangles, double z) {
    std::vector<Triangle> uprights;
    for (const Triangle& t : triangles) {
        Triangle upright{};
        for (int n = 0; n < 3; ++n) {
            const Vector& from = t[n];
            const Vector& to = t[(n + 1) % 3];
            if ((from[2] > z) != (to[2] > z)) {
                const Vector point = from + (z - from[2]) / (to[2] - from[2]) * (to - from);
                upright[from[2] > z ? 0 : 1] = {point[0], point[1], z};
            }
        }
        if (upright[0] != upright[1]) {
            upright[2] = upright[0] + Vector{0, 0, norm(upright[1] - upright[0])};
            uprights.push_back(upright);
        }
    }
    return uprights;
}

} // namespace

Bounds bounds_of_all(const std::vector<Triangle>& triangles) {
    Bounds bounds;
    for (const Triangle& triangle : triangles) {
        bounds.include(bounds_of(triangle));
    }
    return bounds;
}

MeshDistance::MeshDistance(const std::vector<Triangle>& triangles, double cell, int dimension)
    : solid_(solid_of(triangles, cell)), reach_(dimension == 3 ? exact_reach * cell : endless),
      boundary_(solid_.boundary()) {
    if (const Solid::Overlap& overlap = solid_.hollow_overlap(); overlap.area >= square(cell)) {
        throw InputError(
            fmt::format("the inside is unclear at ({:.7g}), in the file's units: bodies that share edges "
                        "may overlap there, or a sheet without thickness spans them, and neither the order "
                        "nor the facing of the triangles tells them apart. Unite the parts in the program "
                        "that made the file, or save each in a file of its own.",
                        fmt::join(overlap.place, ", ")));
    }
    if (boundary_.empty()) {
        throw InputError("the mesh encloses no volume.");
    }
    for (const Solid::Sheet& sheet : solid_.sheets()) {
        if (sheet.area < square(cell)) {
            continue;
        }
        if (sheet.is_loose) {
            throw InputError(fmt::format("the part at ({:.7g}), in the file's units, has no inside: it is a sheet "
                                         "without thickness, or a double-sided surface with a hole. Export it as a "
                                         "solid, or delete it in a mesh editor.",
                                         fmt::join(sheet.place, ", ")));
        }
        fin_ = sheet.place;
    }
    if (dimension == 2) {
        // A little above the middle, where a mesh of two equal layers has a face.
        const Bounds all = bounds_of_all(triangles);
        height_ = (all.low[2] + all.high[2]) / 2 + std::min(3 * tolerance_for(all, cell), all.size()[2] / 100);
        boundary_ = section(boundary_, *height_);
        if (boundary_.empty()) {
            throw InputError("a 2D run takes the mesh's section at half its height along z, and nothing is there.");
        }
    }
    bvh_ = bvh_of(boundary_);
    bounds_ = bvh_.bounds();
    if (dimension == 2) {
        bounds_.low[2] = bounds_.high[2] = 0;
    }
}

double MeshDistance::operator()(Vector point) const {
    point[2] = height_.value_or(point[2]);
    const double from_bounds = std::sqrt(bvh_.bounds().squared_distance(point));
    if (from_bounds >= reach_) {
        return from_bounds;
    }
    struct Search {
        const Vector& point;
        double distance;
        double squared;
        const Triangle* nearest;
    } search{point, reach_, square(reach_), nullptr};
    bvh_.for_each_near(point, search.distance, [this, &search](int n) {
        if (const double squared = squared_distance(boundary_[n], search.point); squared < search.squared) {
            search.squared = squared;
            search.distance = std::sqrt(squared);
            search.nearest = &boundary_[n];
        }
    });
    return from_bounds == 0 && is_inside(point, search.distance, search.nearest) ? -search.distance : search.distance;
}

/// No boundary is nearer than `distance`, so any point within it has the same sign. Such points, taken by irrational
/// steps, lie on no seam, as a grid's points often do. Two of three tests decide, since the nearest triangle may
/// mislead at a sharp edge, and a point may fall into the hairline between two bodies.
bool MeshDistance::is_inside(const Vector& point, double distance, const Triangle* nearest) const {
    const auto test = [&](double x, double y, double z) {
        using namespace std::numbers;
        return solid_.contains(point + distance * Vector{x / pi, y / e, height_ ? 0 : z * log10e});
    };
    const bool first = nearest != nullptr ? dot(point - (*nearest)[0], normal_of(*nearest)) < 0 : test(-1, -1, 1);
    return test(1, 0.5, 0.5) == first ? first : test(-0.5, 1, -1);
}

} // namespace meniscus::shapes
