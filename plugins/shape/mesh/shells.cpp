#include "shells.hpp"

#include <meniscus/connected_components.hpp>

#include <map>
#include <numeric>
#include <random>
#include <set>
#include <unordered_map>
#include <utility>

namespace meniscus::shapes {
namespace {

/// Faces that hang together by edges with two faces.
using Patch = std::vector<Face>;

/// In the order of their first faces, and each turned as most of its area was. Adds the faces that it turns, as they
/// are now, to `turned`.
std::vector<Patch> oriented_patches(const IndexedMesh& mesh, const std::vector<Face>& faces, std::set<Face>& turned) {
    // The member 2 f stands for the face f as it is, and 2 f + 1 for its reverse.
    DisjointSets agreeing(2 * faces.size());
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) {
        if (uses.size() == 2 && !std::ranges::is_permutation(faces[uses[0].face], faces[uses[1].face])) {
            const int turn = uses[0].rises == uses[1].rises ? 1 : 0;
            agreeing.join(2 * uses[0].face, 2 * uses[1].face + turn);
            agreeing.join(2 * uses[0].face + 1, 2 * uses[1].face + 1 - turn);
        }
    });
    std::vector<double> areas(2 * faces.size());
    for (std::size_t n = 0; n < faces.size(); ++n) {
        areas[agreeing.root(2 * n)] += norm(normal_of(mesh.triangle(faces[n])));
    }
    std::vector<Patch> patches;
    std::vector<int> patch_of(2 * faces.size(), -1);
    for (std::size_t n = 0; n < faces.size(); ++n) {
        const std::size_t own = agreeing.root(2 * n);
        const std::size_t reverse = agreeing.root(2 * n + 1);
        if (patch_of[own] < 0) {
            patch_of[own] = patch_of[reverse] = static_cast<int>(patches.size());
            patches.emplace_back();
        }
        Face& face = patches[patch_of[own]].emplace_back(faces[n]);
        if (std::pair(areas[own], own) < std::pair(areas[reverse], reverse)) {
            std::swap(face[0], face[1]);
            turned.insert(face);
        }
    }
    return patches;
}

/// The numbers of the patches, in groups whose rims meet.
std::vector<std::vector<int>> joined_at_rims(const std::vector<Patch>& patches) {
    std::vector<std::pair<int, int>> patch_at_point;
    for (int patch = 0; patch < std::ssize(patches) && patches.size() > 1; ++patch) {
        for (const int point : points_of(rim_of(patches[patch]))) {
            patch_at_point.emplace_back(point, patch);
        }
    }
    std::ranges::sort(patch_at_point);
    DisjointSets sets(patches.size());
    for (std::size_t n = 1; n < patch_at_point.size(); ++n) {
        if (patch_at_point[n].first == patch_at_point[n - 1].first) {
            sets.join(patch_at_point[n].second, patch_at_point[n - 1].second);
        }
    }
    return sets.groups();
}

std::vector<Face> faces_of(const std::vector<Patch>& patches, const std::vector<int>& numbers) {
    std::vector<Face> faces;
    for (const int number : numbers) {
        faces.insert(faces.end(), patches[number].begin(), patches[number].end());
    }
    return faces;
}

std::vector<Face> faces_of(const std::vector<Patch>& patches) {
    std::vector<int> all(patches.size());
    std::iota(all.begin(), all.end(), 0);
    return faces_of(patches, all);
}

/// An edge at a T-junction has an odd number of faces, which cannot tell whether they agree.
enum class Facing { consistent, consistent_but_for_junctions, mixed };

Facing facing_of(const std::vector<Face>& faces) {
    Facing facing = Facing::consistent;
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) {
        if (2 * std::ranges::count(uses, true, &HalfEdge::rises) != std::ssize(uses)) {
            facing = std::max(facing, uses.size() % 2 == 1 ? Facing::consistent_but_for_junctions : Facing::mixed);
        }
    });
    return facing;
}

Shell shell_of(const IndexedMesh& mesh, const std::vector<Face>& faces, const std::set<Face>& turned) {
    constexpr double most_turned_share = 0.01;
    Shell shell;
    double volume = 0;
    double area = 0;
    double turned_area = 0;
    for (const Face& face : faces) {
        const Triangle& triangle = shell.triangles.emplace_back(mesh.triangle(face));
        const Vector normal = normal_of(triangle);
        volume += dot(triangle[0] - shell.triangles[0][0], normal);
        area += norm(normal);
        turned_area += turned.contains(face) ? norm(normal) : 0;
    }
    shell.faces_inwards = volume < 0;
    const Facing facing = facing_of(faces);
    shell.faces_both_ways = facing == Facing::mixed || turned_area > most_turned_share * area;
    shell.is_oriented = facing == Facing::consistent;
    return shell;
}

/// Two patches with the same points, which they may join by other diagonals.
struct Twins {
    int first;
    int second;
    bool are_opposite;
};

/// Opposite patches are paired first.
std::vector<Twins> twins_among(const IndexedMesh& mesh, const std::vector<Patch>& patches) {
    const auto normal = [&](int patch) {
        Vector sum{};
        for (const Face& face : patches[patch]) {
            sum = sum + normal_of(mesh.triangle(face));
        }
        return sum;
    };
    std::map<std::vector<int>, std::vector<int>> singles;
    std::vector<Twins> twins;
    for (int patch = 0; patch < std::ssize(patches) && patches.size() > 1; ++patch) {
        std::vector<int>& alike = singles[points_of(patches[patch])];
        if (!alike.empty() && dot(normal(alike.back()), normal(patch)) < 0) {
            twins.push_back({alike.back(), patch, true});
            alike.pop_back();
        } else {
            alike.push_back(patch);
        }
    }
    for (const auto& [points, alike] : singles) {
        for (std::size_t n = 1; n < alike.size(); n += 2) {
            twins.push_back({alike[n - 1], alike[n], false});
        }
    }
    return twins;
}

/// Empties the patches that have an open edge to themselves, then those that this leaves with one, and so on. No closed
/// surface loses a patch.
void peel(const IndexedMesh& mesh, std::vector<Patch>& patches, double tolerance) {
    std::vector<int> patch_of;
    for (int patch = 0; patch < std::ssize(patches); ++patch) {
        patch_of.insert(patch_of.end(), patches[patch].size(), patch);
    }
    const std::vector<Face> faces = faces_of(patches);
    const std::vector<Edge> open = open_edges(mesh, rim_of(faces), tolerance);
    std::vector<std::vector<int>> patches_at_edge;
    std::vector<std::vector<int>> edges_of_patch(patches.size());
    std::vector<int> waiting;
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) {
        patches_at_edge.emplace_back();
        for (const HalfEdge& use : uses) {
            patches_at_edge.back().push_back(patch_of[use.face]);
            edges_of_patch[patch_of[use.face]].push_back(static_cast<int>(patches_at_edge.size()) - 1);
        }
        if (uses.size() == 1 && std::ranges::binary_search(open, uses[0].edge)) {
            waiting.push_back(patch_of[uses[0].face]);
        }
    });
    while (!waiting.empty()) {
        const int patch = waiting.back();
        waiting.pop_back();
        patches[patch].clear();
        for (const int edge : std::exchange(edges_of_patch[patch], {})) {
            if (std::erase(patches_at_edge[edge], patch) > 0 && patches_at_edge[edge].size() == 1) {
                waiting.push_back(patches_at_edge[edge][0]);
            }
        }
    }
}

/// Where twins form a closed surface, a body is there twice, and its two copies would cancel. Elsewhere they are the
/// seam between two bodies. Removes the first kind, and returns one copy of it: the faces of the bodies that are merely
/// repeated, and of those that are double-sided.
std::array<std::vector<Face>, 2> take_doubled_bodies(const IndexedMesh& mesh, std::vector<Patch>& patches,
                                                     double tolerance) {
    std::vector<Twins> twins = twins_among(mesh, patches);
    // Where all faces agree, those that face the same way add up and do not cancel.
    if (!twins.empty() && facing_of(faces_of(patches)) == Facing::consistent) {
        std::erase_if(twins, [](const Twins& pair) { return !pair.are_opposite; });
    }
    if (twins.empty()) {
        return {};
    }
    std::vector<Patch> fronts;
    std::ranges::transform(twins, std::back_inserter(fronts), [&](const Twins& pair) { return patches[pair.first]; });
    peel(mesh, fronts, tolerance);
    const std::vector<int> open = points_of(open_edges(mesh, rim_of(faces_of(fronts)), tolerance));

    std::array<std::vector<Face>, 2> doubled;
    for (const std::vector<int>& group : joined_at_rims(fronts)) {
        const std::vector<Face> faces = faces_of(fronts, group);
        if (faces.empty() ||
            std::ranges::any_of(points_of(faces), [&](int point) { return std::ranges::binary_search(open, point); })) {
            continue;
        }
        const auto opposite = std::ranges::count_if(group, [&](int n) { return twins[n].are_opposite; });
        std::ranges::copy(faces, std::back_inserter(doubled[2 * opposite > std::ssize(group) ? 1 : 0]));
        for (const int n : group) {
            patches[twins[n].first].clear();
            patches[twins[n].second].clear();
        }
    }
    return doubled;
}

bool has_shared_edges(const std::vector<Face>& faces) {
    bool found = false;
    for_each_edge(faces, [&](std::span<const HalfEdge> uses) { found = found || uses.size() > 2; });
    return found;
}

/// The sheets with a free edge, which can enclose nothing.
class Fins {
public:
    Fins(const IndexedMesh& mesh, double tolerance) : is_on_body_(mesh.points.size()) {
        std::set<Face> turned;
        const std::vector<Patch> patches = oriented_patches(mesh, mesh.faces, turned);
        const std::vector<Twins> twins = twins_among(mesh, patches);
        if (twins.empty()) {
            return;
        }
        std::vector<Patch> singles = patches;
        for (const Twins& pair : twins) {
            singles[pair.second].clear();
        }
        peel(mesh, singles, tolerance);
        for (const Twins& pair : twins) {
            if (singles[pair.first].empty()) {
                std::ranges::transform(faces_of(patches, {pair.first, pair.second}),
                                       std::inserter(faces_, faces_.end()), sorted);
            }
        }
        for (const int point : points_of(faces_of(singles))) {
            is_on_body_[point] = true;
        }
    }

    [[nodiscard]] bool contains(const Face& face) const { return faces_.contains(sorted(face)); }

    /// Whether a face is in a fin, and has a corner on a body.
    [[nodiscard]] bool is_root(const Face& face) const {
        return contains(face) && std::ranges::any_of(face, [&](int point) { return is_on_body_[point]; });
    }

private:
    static Face sorted(Face face) {
        std::ranges::sort(face);
        return face;
    }

    std::set<Face> faces_;
    std::vector<bool> is_on_body_;
};

/// Programs write one body after another, which tells whose faces are whose where bodies share edges. Removes each run
/// of faces that is one closed patch, and returns the runs, with those that have the same points joined.
std::vector<std::vector<Face>> take_listed_bodies(const IndexedMesh& mesh, std::vector<Face>& faces,
                                                  const std::vector<std::uint64_t>& keys) {
    // Where the faces are sorted by place, those of two bodies may close by chance, but then they disagree.
    const bool must_agree = facing_of(faces) == Facing::consistent;
    std::vector<std::vector<Face>> bodies;
    std::map<std::vector<int>, std::size_t> body_with_points;
    // The hash of the rim of the faces so far is the same before and after a closed run.
    std::uint64_t rim = 0;
    std::unordered_map<std::uint64_t, std::ptrdiff_t> end_with_rim{{rim, 0}};
    for (std::ptrdiff_t end = 1, done = 0; end <= std::ssize(faces); ++end) {
        const auto [a, b, c] = faces[end - 1];
        rim ^= keys[a] * keys[b] ^ keys[b] * keys[c] ^ keys[c] * keys[a];
        const std::ptrdiff_t begin = std::exchange(end_with_rim.try_emplace(rim, -1).first->second, end);
        if (begin < done) {
            continue;
        }
        done = end;
        const std::vector<Face> run(faces.begin() + begin, faces.begin() + end);
        std::set<Face> turned;
        if (oriented_patches(mesh, run, turned).size() == 1 && rim_of(run).empty() && (turned.empty() || !must_agree)) {
            const auto [body, is_new] = body_with_points.emplace(points_of(run), bodies.size());
            bodies.resize(body_with_points.size());
            std::ranges::copy(run, std::back_inserter(bodies[body->second]));
            std::fill(faces.begin() + begin, faces.begin() + end, Face{});
        }
    }
    std::erase_if(faces, is_collapsed);
    return bodies;
}

} // namespace

std::vector<Shell> shells_of(const IndexedMesh& mesh, double tolerance) {
    struct Part {
        std::vector<Face> faces;
        bool is_double_sided;
        bool may_list_bodies = true;
    };
    std::vector<std::uint64_t> keys(mesh.points.size());
    std::ranges::generate(keys, std::mt19937_64());
    const Fins fins(mesh, tolerance);
    std::set<Face> turned;
    std::vector<Shell> shells;
    for (std::vector<Part> waiting{{mesh.faces, false}}; !waiting.empty();) {
        Part part = std::move(waiting.back());
        waiting.pop_back();
        if (part.may_list_bodies && has_shared_edges(part.faces)) {
            for (std::vector<Face>& body : take_listed_bodies(mesh, part.faces, keys)) {
                waiting.push_back({std::move(body), part.is_double_sided, false});
            }
        }
        std::vector<Patch> patches = oriented_patches(mesh, part.faces, turned);
        auto [repeated, double_sided] = take_doubled_bodies(mesh, patches, tolerance);
        if (!repeated.empty() || !double_sided.empty()) {
            // With fewer faces at their edges, all three fall into larger patches.
            waiting.push_back({faces_of(patches), part.is_double_sided});
            waiting.push_back({std::move(repeated), part.is_double_sided});
            waiting.push_back({std::move(double_sided), true});
            continue;
        }
        for (const std::vector<int>& group : joined_at_rims(patches)) {
            const std::vector<Face> faces = faces_of(patches, group);
            Shell& shell = shells.emplace_back(shell_of(mesh, faces, turned));
            shell.is_on_body = std::ranges::any_of(faces, [&](const Face& face) { return fins.is_root(face); });
            shell.is_double_sided = part.is_double_sided;
            for (int n = 0; n < std::ssize(group) && group.size() > 1; ++n) {
                const Patch& patch = patches[group[n]];
                shell.patches.insert(shell.patches.end(), patch.size(), fins.contains(patch[0]) ? no_patch : n);
            }
        }
    }
    return shells;
}

} // namespace meniscus::shapes
