#include "facets.hpp"

#include <optional>

namespace meniscus::shapes {
namespace {

/// Convex, and flat.
using Polygon = std::vector<Vector>;

struct Plane {
    Vector point;
    Vector normal; ///< Of length 1.
    double tolerance;

    /// Zero within the tolerance.
    [[nodiscard]] double height(const Vector& x) const {
        const double above = dot(x - point, normal);
        return std::abs(above) <= tolerance ? 0 : above;
    }
};

Vector unit(const Vector& v) {
    return (1 / norm(v)) * v;
}

Vector at_zero(const Vector& a, const Vector& b, double height_a, double height_b) {
    return a + height_a / (height_a - height_b) * (b - a);
}

/// The segment in which a triangle meets a plane. One that lies in the plane has none: its neighbours mark its edges.
std::optional<Segment> trace_on(const Plane& plane, const Triangle& t) {
    const Vector heights{plane.height(t[0]), plane.height(t[1]), plane.height(t[2])};
    Triangle points{};
    int count = 0;
    for (int n = 0; n < 3; ++n) {
        const int next = (n + 1) % 3;
        if (heights[n] == 0) {
            points[count++] = t[n];
        } else if (heights[n] * heights[next] < 0) {
            points[count++] = at_zero(t[n], t[next], heights[n], heights[next]);
        }
    }
    const bool is_line = count == 2 && norm(cross(points[1] - points[0], plane.normal)) > plane.tolerance;
    return is_line ? std::optional(Segment{points[0], points[1]}) : std::nullopt;
}

/// The upright plane through a trace.
Plane wall_of(const Segment& trace, const Plane& floor) {
    return {trace[0], unit(cross(floor.normal, trace[1] - trace[0])), floor.tolerance};
}

/// Whether a trace runs through a polygon, and not only along its edge or up to it.
bool divides(const Segment& trace, const Polygon& polygon, const Plane& floor) {
    const Plane wall = wall_of(trace, floor);
    const Vector along = cross(wall.normal, floor.normal);
    double lowest = 0;
    double highest = 0;
    double enter = endless;
    double leave = -endless;
    for (std::size_t n = 0; n < polygon.size(); ++n) {
        const Vector& next = polygon[(n + 1) % polygon.size()];
        const double a = wall.height(polygon[n]);
        const double b = wall.height(next);
        lowest = std::min(lowest, a);
        highest = std::max(highest, a);
        if (a == 0 || a * b < 0) {
            const double place = dot((a == 0 ? polygon[n] : at_zero(polygon[n], next, a, b)) - trace[0], along);
            enter = std::min(enter, place);
            leave = std::max(leave, place);
        }
    }
    return lowest < 0 && highest > 0 && leave > floor.tolerance &&
           enter < dot(trace[1] - trace[0], along) - floor.tolerance;
}

/// The part of a polygon on one side of a wall (Sutherland and Hodgman, 1974).
Polygon clipped(const Polygon& polygon, const Plane& wall, double side) {
    Polygon part;
    for (std::size_t n = 0; n < polygon.size(); ++n) {
        const Vector& next = polygon[(n + 1) % polygon.size()];
        const double a = side * wall.height(polygon[n]);
        const double b = side * wall.height(next);
        if (a >= 0) {
            part.push_back(polygon[n]);
        }
        if (a * b < 0) {
            part.push_back(at_zero(polygon[n], next, a, b));
        }
    }
    return part;
}

} // namespace

std::vector<Segment> pieces_of(const Segment& facet, const std::vector<const Segment*>& others, double tolerance,
                               Effort& effort) {
    effort.spend(others.size());
    const Plane line{facet[0], unit(normal_of(facet)), tolerance};
    const Vector along = unit(facet[1] - facet[0]);
    std::vector<double> cuts;
    for (const Segment* other : others) {
        const auto& [from, to] = *other;
        const double a = line.height(from);
        const double b = line.height(to);
        if (a == 0) {
            cuts.push_back(dot(from - facet[0], along));
        }
        if (b == 0 || a * b < 0) {
            cuts.push_back(dot((b == 0 ? to : at_zero(from, to, a, b)) - facet[0], along));
        }
    }
    std::ranges::sort(cuts);
    std::vector<Segment> pieces{facet};
    const double whole = norm(facet[1] - facet[0]);
    double last = 0;
    for (const double cut : cuts) {
        if (cut > last + tolerance && cut < whole - tolerance) {
            pieces.back()[1] = facet[0] + cut * along;
            pieces.push_back({pieces.back()[1], facet[1]});
            last = cut;
        }
    }
    return pieces;
}

/// A binary partition of the triangle by the traces of the others.
std::vector<Triangle> pieces_of(const Triangle& facet, const std::vector<const Triangle*>& others, double tolerance,
                                Effort& effort) {
    struct Part {
        Polygon polygon;
        std::vector<Segment> traces;
    };
    effort.spend(others.size());
    const Plane floor{facet[0], unit(normal_of(facet)), tolerance};
    std::vector<Part> waiting{{{facet.begin(), facet.end()}, {}}};
    for (const Triangle* other : others) {
        if (const std::optional<Segment> trace = trace_on(floor, *other)) {
            waiting[0].traces.push_back(*trace);
        }
    }
    std::vector<Triangle> pieces;
    while (!waiting.empty()) {
        Part part = std::move(waiting.back());
        waiting.pop_back();
        effort.spend(part.traces.size() * part.polygon.size());
        std::erase_if(part.traces, [&](const Segment& trace) { return !divides(trace, part.polygon, floor); });
        if (part.traces.empty()) {
            for (std::size_t n = 2; n < part.polygon.size(); ++n) {
                pieces.push_back({part.polygon[0], part.polygon[n - 1], part.polygon[n]});
            }
            continue;
        }
        // Neighbours stand together in the list, so the middle one tends to halve it.
        const auto middle = part.traces.begin() + std::ssize(part.traces) / 2;
        const Plane wall = wall_of(*middle, floor);
        part.traces.erase(middle);
        waiting.push_back({clipped(part.polygon, wall, 1), part.traces});
        waiting.push_back({clipped(part.polygon, wall, -1), std::move(part.traces)});
        effort.spend(200);
    }
    return pieces;
}

} // namespace meniscus::shapes
