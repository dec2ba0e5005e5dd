#include "input/lists/census.hpp"

#include "input/lists/names.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace meniscus {
namespace {

struct MirrorPlane {
    double distance;
    int axis;
    double position;
};

/// Along each axis the nearer plane of symmetry, if that is within `reach` of a point. The nearest comes first.
std::vector<MirrorPlane> mirror_planes(const Problem& box, const Vector& point, double reach) {
    std::vector<MirrorPlane> planes;
    for (int axis = 0; axis < box.dimension; ++axis) {
        const double length = box.cells[axis] * box.spacing;
        for (int end = 0; end < 2; ++end) {
            const double position = box.origin[axis] + end * length;
            const double distance = (point[axis] - position) * (1 - 2 * end);
            if (box.sides[axis][end].type == SideType::slip && distance > 0 && distance < reach) {
                planes.push_back({distance, axis, position});
            }
        }
    }
    std::ranges::stable_sort(planes, {}, &MirrorPlane::distance);
    for (auto plane = planes.begin(); plane != planes.end();) {
        const bool is_second = std::ranges::count(planes.begin(), plane, plane->axis, &MirrorPlane::axis) > 0;
        plane = is_second ? planes.erase(plane) : plane + 1;
    }
    return planes;
}

/// How many planes cut the droplet, if its diameter tells. A stage of the user's may report another under that name.
std::optional<long> stated_cuts(const CensusRow& row, int dimension) {
    const double part = radius_of_volume(row.volume, dimension);
    const double cuts = dimension * std::log2(row.diameter.value_or(0) / (2 * part));
    const bool is_count = cuts > -0.5 && cuts < 3.5 && std::abs(cuts - std::round(cuts)) < 0.01;
    return is_count ? std::optional(std::lround(cuts)) : std::nullopt;
}

/// The planes that cut the droplet. Its axes are those of the whole, and are sqrt(4 (dimension + 2)) standard
/// deviations long. A mirrored part has its centroid within one deviation of the plane, and a whole convex body has it
/// further off. Where those bounds leave a doubt, the volume of the ellipsoid decides.
std::vector<MirrorPlane> cutting_planes(const CensusRow& row, const Vector& centroid, int dimension,
                                        const ListRequest& request) {
    const double major = row.major_axis.value_or(0);
    const double minor = row.minor_axis.value_or(0);
    if (request.box == nullptr || !(minor > 0 && major > 0)) {
        return {};
    }
    const double deviation = request.scale.value_or(1) / std::sqrt(4.0 * (dimension + 2));
    std::vector<MirrorPlane> planes = mirror_planes(*request.box, centroid, deviation * major);
    std::erase_if(planes, [&](const MirrorPlane& plane) { return plane.axis >= dimension; });
    const long certain =
        std::ranges::count_if(planes, [&](const MirrorPlane& plane) { return plane.distance < deviation * minor; });
    const double widening = std::sqrt(major * minor) / (2 * radius_of_volume(row.volume, dimension));
    const long likely = std::max(certain, std::lround(std::clamp(dimension * std::log2(widening), 0.0, 3.0)));
    planes.resize(std::min<std::size_t>(planes.size(), stated_cuts(row, dimension).value_or(likely)));
    return planes;
}

} // namespace

bool is_census(const ListLayout& layout, const ListRequest& request) {
    const auto has = [&](const char* name) { return std::ranges::count(layout.names, name) > 0; };
    const auto is_chosen = [&](const char* size) { return request.columns_by_name.contains(size); };
    return layout.kind != ListLayout::Kind::particles && request.columns_in_order.empty() &&
           std::ranges::all_of(std::array{"volume", "volume_error", "area"}, has) &&
           std::ranges::none_of(std::array{"radius", "diameter", "area", "volume"}, is_chosen);
}

CensusRow::CensusRow(const ListFields& names, const ListFields& fields, int at_line, ListNumbers& numbers)
    : line(at_line) {
    const auto value_of = [&](const std::string& name, bool may_be_blank) -> std::optional<double> {
        const std::size_t position = std::ranges::find(names, name) - names.begin();
        if (position == names.size()) {
            return std::nullopt;
        }
        const std::string field = position < fields.size() ? fields[position] : "";
        if (may_be_blank && (field.empty() || lower_case(field) == "nan")) {
            return std::numeric_limits<double>::quiet_NaN();
        }
        return numbers.read(field, name, line);
    };
    volume = value_of("volume", false).value_or(volume);
    area = value_of("area", false).value_or(area);
    z = value_of("z", false).value_or(z);
    w = value_of("w", false).value_or(w);
    pieces = value_of("pieces", true).value_or(pieces);
    major_axis = value_of("major_axis", true);
    minor_axis = value_of("minor_axis", true);
    diameter = value_of("diameter", true);
}

bool CensusRow::is_solid() const {
    // The area times half the minor axis is at most 2 volumes for an ellipse, and 3 for a sphere.
    return area * minor_axis.value_or(0) / 2 > 2.5 * volume;
}

Sphere whole_droplet(const CensusRow& row, const Vector& centroid, int dimension, const ListRequest& request) {
    constexpr const char* remedy = "Remove the row, or take the run's shapes with 'initial: {from: FOLDER}'.";
    if (row.pieces > 1) {
        request.fail(row.line, fmt::format("the row is of {} pieces, which are no one sphere. {}", row.pieces, remedy));
    }
    const std::vector<MirrorPlane> planes = cutting_planes(row, centroid, dimension, request);
    const double images = std::exp2(planes.size());
    const double radius = radius_of_volume(images * row.volume, dimension);
    // No whole body has less surface than its sphere, and half a sphere has at most 0.8 of that.
    const bool lacks_surface = !(row.area * radius > 0.9 * dimension * row.volume);
    if (lacks_surface || stated_cuts(row, dimension).value_or(0) > std::ssize(planes)) {
        request.fail(row.line,
                     fmt::format("the row is of a part of a droplet: it lay on a wall, on an opening, or on a "
                                 "plane of symmetry that this box does not have. {}",
                                 remedy));
    }

    Sphere sphere{centroid, request.scale.value_or(1) * radius};
    for (const MirrorPlane& plane : planes) {
        sphere.center[plane.axis] = plane.position;
    }
    for (int axis = 0; request.box != nullptr && axis < request.box->dimension; ++axis) {
        if (request.box->periodic(axis)) {
            const double period = request.box->cells[axis] * request.box->spacing;
            sphere.center[axis] -= period * std::floor((sphere.center[axis] - request.box->origin[axis]) / period);
        }
    }
    if (!(sphere.radius > 0) ||
        !std::isfinite(sphere.radius + sphere.center[0] + sphere.center[1] + sphere.center[2])) {
        request.fail(row.line, "in the run's units, the droplet's place or size is out of the range of numbers.");
    }
    return sphere;
}

} // namespace meniscus
