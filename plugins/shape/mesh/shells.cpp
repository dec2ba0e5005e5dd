#include "shells.hpp"

#include "../groups.hpp"

#include <fmt/format.h>

#include <map>
#include <span>

namespace meniscus::shapes {
namespace {

using Face = std::array<int, 3>;
/// The numbers of two points, the lower first.
using Edge = std::pair<int, int>;

struct Mesh {
    std::vector<Vector> points;
    std::vector<Face> faces;

    [[nodiscard]] Triangle triangle(const Face& f) const { return {points[f[0]], points[f[1]], points[f[2]]}; }
};

/// One face's use of an edge.
struct HalfEdge {
    Edge edge;
    int face;
    bool rises;
};

Mesh indexed(const std::vector<Triangle>& triangles) {
    std::vector<std::pair<Vector, int>> corners;
    corners.reserve(3 * triangles.size());
    for (const Triangle& triangle : triangles) {
        for (const Vector& corner : triangle) {
            corners.emplace_back(corner, static_cast<int>(corners.size()));
        }
    }
    std::ranges::sort(corners);
    Mesh mesh{{}, std::vector<Face>(triangles.size())};
    for (const auto& [point, number] : corners) {
        if (mesh.points.empty() || mesh.points.back() != point) {
            mesh.points.push_back(point);
        }
        mesh.faces[number / 3][number % 3] = static_cast<int>(mesh.points.size()) - 1;
    }
    return mesh;
}

void drop_collapsed(Mesh& mesh) {
    std::erase_if(mesh.faces, [](const Face& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; });
}

/// Calls `visit(half edges)` for each edge.
template <class Visit>
void for_each_edge(const std::vector<Face>& faces, Visit visit) {
    std::vector<HalfEdge> halves;
    halves.reserve(3 * faces.size());
    for (int number = 0; number < std::ssize(faces); ++number) {
        for (int n = 0; n < 3; ++n) {
            const int from = faces[number][n];
            const int to = faces[number][(n + 1) % 3];
            halves.push_back({std::minmax(from, to), number, from < to});
        }
    }
    std::ranges::sort(halves, {}, &HalfEdge::edge);
    for (std::size_t begin = 0, end = 0; begin < halves.size(); begin = end) {
        while (end < halves.size() && halves[end].edge == halves[begin].edge) {
            ++end;
        }
        visit(std::span(halves).subspan(begin, end - begin));
    }
}

/// The edges with an odd number of faces. A closed surface has none.
std::vector<Edge> rim_of(const std::vector<Face>& faces) {
    std::vector<Edge> rim;
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) {
        if (uses.size() % 2 == 1) {
            rim.push_back(uses[0].edge);
        }
    });
    return rim;
}

std::vector<int> ends_of(const std::vector<Edge>& edges) {
    std::vector<int> ends;
    for (const auto& [from, to] : edges) {
        ends.insert(ends.end(), {from, to});
    }
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    return ends;
}

/// Only points on the rim are welded, so that fine detail elsewhere stays.
void weld_rim(Mesh& mesh, const std::vector<Edge>& rim, double tolerance) {
    const std::vector<int> ends = ends_of(rim);
    std::vector<Vector> places;
    std::ranges::transform(ends, std::back_inserter(places), [&](int end) { return mesh.points[end]; });
    const std::vector<int> firsts = welded(places, tolerance);
    Groups same(mesh.points.size());
    for (std::size_t n = 0; n < ends.size(); ++n) {
        same.join(ends[n], ends[firsts[n]]);
    }
    for (Face& face : mesh.faces) {
        face = {same.first(face[0]), same.first(face[1]), same.first(face[2])};
    }
    drop_collapsed(mesh);
}

/// What is left of the rim once its edges are cut at the points on them: one long edge may abut several short ones.
std::vector<Edge> open_edges(const Mesh& mesh, double tolerance) {
    const std::vector<Edge> rim = rim_of(mesh.faces);
    const std::vector<int> ends = ends_of(rim);
    std::vector<std::array<Vector, 1>> places;
    std::ranges::transform(ends, std::back_inserter(places),
                           [&](int end) { return std::array<Vector, 1>{mesh.points[end]}; });
    const BoxTree tree = tree_of(places);
    Effort effort;
    std::map<Edge, int> uses;
    for (const Edge& edge : rim) {
        const Segment line{mesh.points[edge.first], mesh.points[edge.second]};
        std::vector<std::pair<double, int>> stops;
        tree.for_each_meeting(bounds_of(line).grown(tolerance), [&](int n) {
            effort.spend(1);
            if (squared_distance(line, places[n][0]) <= square(tolerance)) {
                stops.emplace_back(dot(places[n][0] - line[0], line[1] - line[0]), ends[n]);
            }
        });
        effort.spend(20 * stops.size());
        std::ranges::sort(stops);
        for (std::size_t n = 1; n < stops.size(); ++n) {
            ++uses[std::minmax(stops[n - 1].second, stops[n].second)];
        }
    }
    std::vector<Edge> open;
    for (const auto& [edge, count] : uses) {
        if (count % 2 == 1) {
            open.push_back(edge);
        }
    }
    return open;
}

void drop_repeated(Mesh& mesh) {
    const auto corners = [](Face face) {
        std::ranges::sort(face);
        return face;
    };
    std::ranges::sort(mesh.faces, {}, corners);
    const auto is_same = [&](const Face& a, const Face& b) { return corners(a) == corners(b); };
    mesh.faces.erase(std::unique(mesh.faces.begin(), mesh.faces.end(), is_same), mesh.faces.end());
}

void close_or_refuse(Mesh& mesh, double tolerance) {
    const std::vector<Edge> rim = rim_of(mesh.faces);
    if (rim.empty()) {
        return;
    }
    weld_rim(mesh, rim, tolerance);
    const std::vector<Edge> open = open_edges(mesh, tolerance);
    if (open.empty()) {
        return;
    }
    drop_repeated(mesh);
    if (!open_edges(mesh, tolerance).empty()) {
        throw InputError(fmt::format("the mesh is not closed, so it has no inside: it has a hole, or a loose sheet, at "
                                     "{} edges. One runs from ({:.7g}) to ({:.7g}), in the file's units. Export the "
                                     "part as a solid, or mend it in a mesh editor.",
                                     open.size(), fmt::join(mesh.points[open[0].first], ", "),
                                     fmt::join(mesh.points[open[0].second], ", ")));
    }
}

/// The faces that hang together by edges with two faces, each patch turned as most of its area was.
std::vector<std::vector<Face>> oriented_patches(const Mesh& mesh) {
    // The member 2 f stands for the face f as it is, and 2 f + 1 for its reverse.
    Groups agreeing(2 * mesh.faces.size());
    for_each_edge(mesh.faces, [&](std::span<const HalfEdge> uses) {
        for (int side = 0; side < 2 && uses.size() == 2; ++side) {
            agreeing.join(2 * uses[0].face + side,
                          2 * uses[1].face + (uses[0].rises == uses[1].rises ? 1 - side : side));
        }
    });
    std::vector<double> areas(2 * mesh.faces.size());
    for (int number = 0; number < std::ssize(mesh.faces); ++number) {
        areas[agreeing.first(2 * number)] += norm(normal_of(mesh.triangle(mesh.faces[number])));
    }
    std::vector<std::vector<Face>> patches(mesh.faces.size());
    for (int number = 0; number < std::ssize(mesh.faces); ++number) {
        const int own = agreeing.first(2 * number);
        const int reverse = agreeing.first(2 * number + 1);
        Face& face = patches[own / 2].emplace_back(mesh.faces[number]);
        if (std::pair(areas[own], own) < std::pair(areas[reverse], reverse)) {
            std::swap(face[0], face[1]);
        }
    }
    std::erase_if(patches, [](const std::vector<Face>& patch) { return patch.empty(); });
    return patches;
}

Body<Triangle> body_of(const Mesh& mesh, const std::vector<Face>& faces) {
    Body<Triangle> body;
    double volume = 0;
    for (const Face& face : faces) {
        const Triangle& triangle = body.facets.emplace_back(mesh.triangle(face));
        volume += dot(triangle[0] - body.facets[0][0], normal_of(triangle));
    }
    body.sense = volume < 0 ? -1 : 1;
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) {
        body.is_oriented = body.is_oriented && 2 * std::ranges::count(uses, true, &HalfEdge::rises) == std::ssize(uses);
    });
    return body;
}

} // namespace

std::vector<Body<Triangle>> closed_shells(const std::vector<Triangle>& triangles, double tolerance) {
    Mesh mesh = indexed(triangles);
    drop_collapsed(mesh);
    close_or_refuse(mesh, tolerance);

    // A patch with a rim, as where two bodies share a face, is closed by the patches whose rims meet its own.
    std::vector<std::vector<Face>> patches = oriented_patches(mesh);
    Groups shells(patches.size());
    std::map<int, int> patch_at;
    for (int patch = 0; patch < std::ssize(patches); ++patch) {
        for (const int point : ends_of(rim_of(patches[patch]))) {
            shells.join(patch, patch_at.emplace(point, patch).first->second);
        }
    }
    for (int patch = 0; patch < std::ssize(patches); ++patch) {
        if (std::vector<Face>& shell = patches[shells.first(patch)]; &shell != &patches[patch]) {
            shell.insert(shell.end(), patches[patch].begin(), patches[patch].end());
            patches[patch].clear();
        }
    }
    std::vector<Body<Triangle>> bodies;
    for (const std::vector<Face>& faces : patches) {
        if (!faces.empty()) {
            bodies.push_back(body_of(mesh, faces));
        }
    }
    return bodies;
}

} // namespace meniscus::shapes
