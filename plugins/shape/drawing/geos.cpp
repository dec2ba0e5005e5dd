#include "geos.hpp"

#include "limits.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/error.hpp>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <numeric>

namespace meniscus::shapes {
namespace {

/// The library's state, and its last complaint.
struct Context {
    Context() {
        GEOSContext_setErrorMessageHandler_r(
            handle.get(), [](const char* message, void* text) { *static_cast<std::string*>(text) = message; }, &error);
    }
    std::string error;
    std::unique_ptr<GEOSContextHandle_HS, void (*)(GEOSContextHandle_t)> handle{GEOS_init_r(), GEOS_finish_r};
};

Context& context() {
    static Context one;
    return one;
}

GEOSContextHandle_t geos() {
    return context().handle.get();
}

[[noreturn]] void fail_in_geos() {
    throw InputError("its outlines could not be combined. Merge them in the program that made the file.\n  GEOS: " +
                     context().error);
}

template <class Result>
Result* checked(Result* result) {
    if (result == nullptr) {
        fail_in_geos();
    }
    return result;
}

/// A predicate gives 2 if it fails.
bool is_true(char answer) {
    if (answer == 2) {
        fail_in_geos();
    }
    return answer == 1;
}

} // namespace

struct GeosDeleter {
    void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(geos(), geometry); }
    void operator()(const GEOSPreparedGeometry* prepared) const { GEOSPreparedGeom_destroy_r(geos(), prepared); }
    void operator()(GEOSSTRtree* tree) const { GEOSSTRtree_destroy_r(geos(), tree); }
};
using Geometry = std::unique_ptr<GEOSGeometry, GeosDeleter>;
using Prepared = std::unique_ptr<const GEOSPreparedGeometry, GeosDeleter>;

namespace {

Geometry owned(GEOSGeometry* geometry) {
    return Geometry(checked(geometry));
}

GEOSCoordSequence* sequence_of(const Chain& chain) {
    return checked(GEOSCoordSeq_copyFromBuffer_r(geos(), chain[0].data(), chain.size(), 1, 0));
}

Geometry line_of(const Chain& chain) {
    return owned(GEOSGeom_createLineString_r(geos(), sequence_of(chain)));
}

Chain chain_along(const GEOSGeometry* line) {
    Chain chain(GEOSGeomGetNumPoints_r(geos(), line));
    GEOSCoordSeq_copyToBuffer_r(geos(), GEOSGeom_getCoordSeq_r(geos(), line), chain[0].data(), 1, 0);
    std::ranges::for_each(chain, [](Vector& point) { point[2] = 0; });
    return chain;
}

/// For the functions that take their arguments over.
std::vector<GEOSGeometry*> released(std::vector<Geometry> geometries) {
    std::vector<GEOSGeometry*> pointers(geometries.size());
    std::ranges::transform(geometries, pointers.begin(), &Geometry::release);
    return pointers;
}

Geometry collection_of(int type, std::vector<Geometry> parts) {
    std::vector<GEOSGeometry*> pointers = released(std::move(parts));
    return owned(GEOSGeom_createCollection_r(geos(), type, pointers.data(), pointers.size()));
}

Geometry collection_of(const Polygons& polygons) {
    std::vector<Geometry> parts;
    for (const Polygon& polygon : polygons) {
        parts.push_back(owned(GEOSGeom_clone_r(geos(), polygon.geometry())));
    }
    return collection_of(GEOS_MULTIPOLYGON, std::move(parts));
}

Polygons polygons_in(const Geometry& geometry) {
    Polygons polygons;
    for (int n = 0; n < GEOSGetNumGeometries_r(geos(), geometry.get()); ++n) {
        const GEOSGeometry* part = GEOSGetGeometryN_r(geos(), geometry.get(), n);
        if (GEOSGeomTypeId_r(geos(), part) == GEOS_POLYGON && !is_true(GEOSisEmpty_r(geos(), part))) {
            polygons.emplace_back(GEOSGeom_clone_r(geos(), part));
        }
    }
    return polygons;
}

/// Grows it and shrinks it again, with sharp corners. GEOS's buffer can lose a whole part or hole where edges nearly
/// coincide. The area or the count of holes shows that, and the gaps then stay.
Polygons without_gaps(const Geometry& geometry, double gap) {
    const auto grown = [](const Geometry& from, double distance) {
        constexpr double mitre_limit = 10;
        return owned(
            GEOSBufferWithStyle_r(geos(), from.get(), distance, 1, GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, mitre_limit));
    };
    const Polygons open = polygons_in(geometry);
    const Polygons closed = polygons_in(grown(grown(geometry, gap / 2), -gap / 2));
    double gained_area = 0;
    int gained_holes = 0;
    for (const Polygons* polygons : {&open, &closed}) {
        const int sign = polygons == &closed ? 1 : -1;
        const auto is_wide = [&](const Chain& ring) {
            return std::abs(signed_area(ring)) > (sign > 0 ? 5 : 10) * gap * bounds_of(ring).longest();
        };
        for (const Polygon& polygon : *polygons) {
            const std::vector<Chain> rings = polygon.rings();
            gained_area += sign * polygon.area();
            gained_holes += sign * static_cast<int>(std::count_if(rings.begin() + 1, rings.end(), is_wide));
        }
    }
    // The buffer moves an edge by a hundredth of its distance at most.
    double perimeter = 0;
    GEOSLength_r(geos(), geometry.get(), &perimeter);
    return gained_area >= -0.01 * gap * perimeter && gained_area <= gap * perimeter && gained_holes >= 0 ? closed
                                                                                                         : open;
}

} // namespace

struct Polygon::Data {
    Geometry geometry;
    Bounds bounds{};
    double area = 0;
    // These are made on first use.
    Geometry boundary{};
    Prepared prepared_boundary{};
    Prepared prepared{};

    const GEOSPreparedGeometry* indexed() {
        if (!prepared) {
            prepared.reset(checked(GEOSPrepare_r(geos(), geometry.get())));
        }
        return prepared.get();
    }

    const GEOSPreparedGeometry* indexed_boundary() {
        if (!prepared_boundary) {
            boundary = owned(GEOSBoundary_r(geos(), geometry.get()));
            prepared_boundary.reset(checked(GEOSPrepare_r(geos(), boundary.get())));
        }
        return prepared_boundary.get();
    }
};

Polygon::Polygon(GEOSGeometry* geometry) : data_(std::make_shared<Data>(Data{owned(geometry)})) {
    data_->bounds = bounds_of(chain_along(GEOSGetExteriorRing_r(geos(), geometry)));
    GEOSArea_r(geos(), geometry, &data_->area);
}

const GEOSGeometry* Polygon::geometry() const {
    return data_->geometry.get();
}

const Bounds& Polygon::bounds() const {
    return data_->bounds;
}

double Polygon::area() const {
    return data_->area;
}

int Polygon::holes() const {
    return GEOSGetNumInteriorRings_r(geos(), geometry());
}

std::vector<Chain> Polygon::rings() const {
    std::vector<Chain> rings{chain_along(GEOSGetExteriorRing_r(geos(), geometry()))};
    for (int n = 0; n < holes(); ++n) {
        rings.push_back(chain_along(GEOSGetInteriorRingN_r(geos(), geometry(), n)));
    }
    return rings;
}

Vector Polygon::inner_point() const {
    const Geometry point = owned(GEOSPointOnSurface_r(geos(), geometry()));
    Vector x = bounds().low;
    GEOSGeomGetX_r(geos(), point.get(), x.data());
    GEOSGeomGetY_r(geos(), point.get(), &x[1]);
    return x;
}

bool Polygon::is_near(const Vector& point, double distance) const {
    const Geometry x = owned(GEOSGeom_createPointFromXY_r(geos(), point[0], point[1]));
    return is_true(GEOSPreparedIntersects_r(geos(), data_->indexed(), x.get())) ||
           (distance > 0 &&
            is_true(GEOSPreparedDistanceWithin_r(geos(), data_->indexed_boundary(), x.get(), distance)));
}

Polygon::Relation Polygon::relation_to(const Polygon& smaller, double clearance) const {
    const auto is_reached_by = [&](const Geometry& other) {
        return is_true(GEOSPreparedIntersects_r(geos(), data_->indexed_boundary(), other.get()));
    };
    // A test of its box settles most pairs, at a small part of the cost.
    Chain box = corners_of(smaller.bounds().grown(clearance));
    box.push_back(box.front());
    GEOSGeometry* ring = checked(GEOSGeom_createLinearRing_r(geos(), sequence_of(box)));
    if (is_reached_by(owned(GEOSGeom_createPolygon_r(geos(), ring, nullptr, 0))) &&
        is_true(GEOSPreparedDistanceWithin_r(geos(), data_->indexed_boundary(), smaller.geometry(), clearance))) {
        return Relation::touches;
    }
    const Geometry vertex = owned(GEOSGeomGetStartPoint_r(geos(), GEOSGetExteriorRing_r(geos(), smaller.geometry())));
    return is_true(GEOSPreparedIntersects_r(geos(), data_->indexed(), vertex.get())) ? Relation::holds
                                                                                     : Relation::apart;
}

Polygons polygon_if_valid(const std::vector<Chain>& rings) {
    std::vector<Geometry> parts;
    for (const Chain& ring : rings) {
        parts.push_back(owned(GEOSGeom_createLinearRing_r(geos(), sequence_of(ring))));
    }
    std::vector<GEOSGeometry*> pointers = released(std::move(parts));
    const Polygon polygon(GEOSGeom_createPolygon_r(geos(), pointers[0], pointers.data() + 1, pointers.size() - 1));
    return is_true(GEOSisValid_r(geos(), polygon.geometry())) ? Polygons{polygon} : Polygons{};
}

Polygons faces_of(const std::vector<Chain>& chains) {
    std::vector<Geometry> lines;
    std::vector<Bounds> edges;
    for (const Chain& chain : chains) {
        lines.push_back(line_of(chain));
        for (std::size_t n = 1; n < chain.size(); ++n) {
            edges.push_back(bounds_of(std::array{chain[n - 1], chain[n]}));
        }
    }
    std::ignore = earlier_neighbours(edges, 0); // It refuses a tangle.
    const Geometry noded = owned(GEOSUnaryUnion_r(geos(), collection_of(GEOS_MULTILINESTRING, std::move(lines)).get()));
    const GEOSGeometry* network = noded.get();
    return polygons_in(owned(GEOSPolygonize_r(geos(), &network, 1)));
}

// The library's union takes every polygon through each level of a tree, so it gets only those that touch.
Polygons united(const Polygons& polygons, double hairline) {
    const auto neighbours = earlier_neighbours(boxes_of(polygons), hairline);
    DisjointSets touching(polygons.size());
    for (std::size_t n = 0; n < polygons.size(); ++n) {
        for (const int other : neighbours[n]) {
            const auto [smaller, larger] = std::ranges::minmax(polygons[n], polygons[other], {}, &Polygon::area);
            if (touching.root(n) != touching.root(other) &&
                larger.relation_to(smaller, hairline) != Polygon::Relation::apart) {
                touching.join(n, other);
            }
        }
    }
    Polygons result;
    for (const std::vector<int>& members : touching.groups()) {
        Polygons parts;
        std::ranges::transform(members, std::back_inserter(parts), [&](int n) { return polygons[n]; });
        if (parts.size() > 1) {
            parts = without_gaps(owned(GEOSUnaryUnion_r(geos(), collection_of(parts).get())), hairline);
        }
        result.insert(result.end(), parts.begin(), parts.end());
    }
    return result;
}

Polygons difference(const Polygon& polygon, const Polygons& taken) {
    if (taken.empty()) {
        return {polygon};
    }
    return polygons_in(owned(GEOSDifference_r(geos(), polygon.geometry(), collection_of(taken).get())));
}

Polygons intersection(const Polygon& polygon, const Polygons& kept) {
    if (kept.size() == 1 && kept[0].relation_to(polygon, 0) == Polygon::Relation::holds) {
        return {polygon};
    }
    return polygons_in(owned(GEOSIntersection_r(geos(), polygon.geometry(), collection_of(kept).get())));
}

BoxIndex::BoxIndex(const std::vector<Bounds>& boxes)
    : numbers_(boxes.size()), tree_(checked(GEOSSTRtree_create_r(geos(), 10)), GeosDeleter{}) {
    std::iota(numbers_.begin(), numbers_.end(), 0);
    for (int& n : numbers_) {
        GEOSSTRtree_insert_r(geos(), tree_.get(), line_of({boxes[n].low, boxes[n].high}).get(), &n);
    }
}

std::vector<int> BoxIndex::meeting(const Bounds& box) {
    std::vector<int> found;
    const auto add = [](void* number, void* list) {
        static_cast<std::vector<int>*>(list)->push_back(*static_cast<int*>(number));
    };
    GEOSSTRtree_query_r(geos(), tree_.get(), line_of({box.low, box.high}).get(), add, &found);
    found_ += found.size();
    if (found_ > drawing_limits::found(numbers_.size(), ++searches_)) {
        throw InputError("too many of its parts overlap. Unite them in the program that made the file.");
    }
    std::ranges::sort(found);
    return found;
}

std::vector<std::vector<int>> earlier_neighbours(const std::vector<Bounds>& boxes, double distance) {
    BoxIndex index(boxes);
    std::vector<std::vector<int>> neighbours;
    for (const Bounds& box : boxes) {
        std::vector<int> near = index.meeting(box.grown(distance));
        near.erase(std::ranges::lower_bound(near, std::ssize(neighbours)), near.end());
        neighbours.push_back(std::move(near));
    }
    return neighbours;
}

std::vector<Bounds> boxes_of(const Polygons& polygons) {
    std::vector<Bounds> boxes(polygons.size());
    std::ranges::transform(polygons, boxes.begin(), &Polygon::bounds);
    return boxes;
}

} // namespace meniscus::shapes
