#include "device/wall_points.hpp"

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace meniscus::device {
namespace {

namespace index = boost::geometry::index;
using TreePoint = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
using TreeBox = boost::geometry::model::box<TreePoint>;
using Entry = std::pair<TreePoint, std::size_t>;

// In cells.
/// Every point of a plane is this near to one of the lattice's crossings.
constexpr double patch_radius = 0.36;
/// A wall thinner than this is a seam.
constexpr double thinnest = 0.02;
/// The cosine of the angle between two neighbouring normals from which they lie on two sides of an edge.
constexpr double smooth_turn = 0.83;

TreePoint tree_point(const Vector& x) {
    return {x[0], x[1], x[2]};
}

Vector between(const Vector& a, const Vector& b, double t) {
    return along(a, along(b, a, -1), t);
}

} // namespace

struct WallPoints::Tree {
    index::rtree<Entry, index::linear<16>> entries;
};

WallPoints::WallPoints(const Grid& grid, const Region& region, const Box& cells)
    : grid_(grid), region_(region), layout_(cells, grid.dimension(), 0),
      fluid_(static_cast<std::size_t>(cells.cells())) {
    search(region, cells);
    std::vector<Entry> entries;
    entries.reserve(points_.size());
    for (const WallPoint& point : points_) {
        entries.emplace_back(tree_point(point.x), entries.size());
    }
    tree_ = std::make_unique<Tree>(Tree{{entries.begin(), entries.end()}});
    mark_edges();
}

WallPoints::~WallPoints() = default;

// Halves the box until it is one cell, or the level at its middle shows that no wall crosses it.
void WallPoints::search(const Region& outer, const Box& cells) {
    const std::optional<Region> narrowed = cells.cells() > 64 ? std::optional(outer.around(cells)) : std::nullopt;
    const Region& region = narrowed ? *narrowed : outer;
    const Vector extents{1.0 * cells.extent(0), 1.0 * cells.extent(1), 1.0 * cells.extent(2)};
    if (region.is_bounded()) {
        const Cell last{cells.high[0] - 1, cells.high[1] - 1, cells.high[2] - 1};
        const double level = region.probe(between(grid_.center(cells.low), grid_.center(last), 0.5)).level;
        // Across a periodic boundary the shapes may change at once.
        if (std::abs(level) > 0.51 * length(extents) * grid_.spacing() && intersection(cells, grid_.whole()) == cells &&
            cells.cells() > 1) {
            for_each_in(cells, [&](const Cell& cell) { fluid_[layout_.index(cell)] = level > 0; });
            return;
        }
    }
    if (cells.cells() == 1) {
        search_cell(region, cells.low);
        return;
    }
    const auto axis = std::ranges::max_element(extents) - extents.begin();
    std::array halves{cells, cells};
    halves[0].high[axis] = halves[1].low[axis] = cells.low[axis] + static_cast<int>(extents[axis]) / 2;
    search(region, halves[0]);
    search(region, halves[1]);
}

void WallPoints::search_cell(const Region& region, const Cell& cell) {
    const double h = grid_.spacing();
    const int dimension = grid_.dimension();
    const Vector center = grid_.center(cell);
    const double level = region.probe(center).level;
    const bool fluid = fluid_[layout_.index(cell)] = std::abs(level) > h ? level > 0 : region.is_fluid(center);
    const Layout lattice({{}, {3, 3, dimension == 3 ? 3 : 1}}, dimension, 0);
    const auto place = [&](const Cell& node) {
        return along(center, {node[0] - 1.0, node[1] - 1.0, dimension == 3 ? node[2] - 1.0 : 0}, 0.5 * h);
    };
    // A formula that leaps gives no warning of its wall, and a periodic boundary none of what lies beyond it.
    bool is_crossed = std::abs(level) < 1.3 * h;
    if (!is_crossed && (!region.is_bounded() || !grid_.whole().grown(-1, dimension).contains(cell))) {
        for_each_in({{}, {2, 2, dimension - 1}}, [&](const Cell& corner) {
            is_crossed = is_crossed || region.is_fluid(place({2 * corner[0], 2 * corner[1], 2 * corner[2]})) != fluid;
        });
    }
    if (!is_crossed) {
        return;
    }
    std::array<bool, 27> is_fluid{};
    for_each_in(lattice.box(), [&](const Cell& node) { is_fluid[lattice.index(node)] = region.is_fluid(place(node)); });
    // The lines on a cell's upper faces are the next cell's, if there is one.
    Box own = lattice.box();
    for (int axis = 0; axis < dimension; ++axis) {
        own.high[axis] = cell[axis] + 1 == layout_.box().high[axis] ? 3 : 2;
    }
    for_each_in(own, [&](const Cell& node) {
        for (int axis = 0; axis < dimension; ++axis) {
            if (Cell next = node; ++next[axis] < 3) {
                search_line(region, place(node), is_fluid[lattice.index(node)], place(next),
                            is_fluid[lattice.index(next)]);
            }
        }
    });
}

void WallPoints::search_line(const Region& region, const Vector& a, bool a_is_fluid, const Vector& b, bool b_is_fluid) {
    if (a_is_fluid != b_is_fluid) {
        add_crossing(region, a_is_fluid ? a : b, a_is_fluid ? b : a);
        return;
    }
    // A thin wall may lie between two points of the fluid. Steps as long as the level do not pass it.
    const double size = 0.5 * grid_.spacing();
    const double from_a = a_is_fluid ? region.probe(a).level / size : 1;
    const double end = from_a < 1 ? 1 - region.probe(b).level / size : 0;
    for (double t = std::max(from_a, 0.0) + thinnest; t < end;) {
        const Vector x = between(a, b, t);
        const double level = region.probe(x).level;
        if (level < 0 && !region.is_fluid(x)) {
            add_crossing(region, a, x);
            add_crossing(region, b, x);
            return;
        }
        t += std::max(level, 0.0) / size + 2 * thinnest;
    }
}

// False position, with a bisection in every other step after the first few.
void WallPoints::add_crossing(const Region& region, Vector fluid, Vector solid) {
    const double tolerance = 2e-6 * grid_.spacing();
    double above = std::max(region.probe(fluid).level, thinnest * grid_.spacing());
    Region::Probe found = region.probe(solid);
    double below = std::min(found.level, 0.0);
    Vector x = solid;
    const Vector towards = along(fluid, solid, -1);
    for (int step = 0; std::abs(found.level) > tolerance && length(along(fluid, solid, -1)) > tolerance; ++step) {
        x = between(solid, fluid, (step > 3 && step % 2 == 0) || below == 0 ? 0.5 : below / (below - above));
        found = region.probe(x);
        (found.level > 0 ? fluid : solid) = x;
        (found.level > 0 ? above : below) = found.level;
    }
    const Vector normal = found.body != nullptr ? region.normal(x, *found.body) : Vector{};
    // A level that leaps has no tangent plane.
    const bool is_smooth = std::abs(found.level) <= tolerance && dot(normal, towards) > 0;
    points_.push_back({x, dot(normal, towards) > 0 ? normal : along({}, towards, 1 / length(towards)),
                       found.body != nullptr ? found.body->solid : 0, !is_smooth});
}

void WallPoints::mark_edges() {
    const double reach = 0.5137 * grid_.spacing();
    const Vector diagonal{1, 1, 1};
    std::vector<Entry> near;
    for (WallPoint& point : points_) {
        near.clear();
        const TreeBox box{tree_point(along(point.x, diagonal, -reach)), tree_point(along(point.x, diagonal, reach))};
        tree_->entries.query(index::intersects(box), std::back_inserter(near));
        point.sharp = point.sharp || std::ranges::any_of(near, [&](const Entry& other) {
                          return dot(point.normal, points_[other.second].normal) < smooth_turn;
                      });
    }
}

Vector WallPoints::normal_at_foot(const Vector& x, const Nearest& wall) const {
    Vector normal = wall.normal;
    for (int step = 0; step < 3; ++step) {
        const Vector foot = along(x, normal, -wall.distance);
        const Body* const body = region_.probe(foot).body;
        const Vector next = body != nullptr ? region_.normal(foot, *body) : Vector{};
        if (dot(next, wall.normal) < 0.995 || dot(next, normal) > 1 - 1e-9) {
            break;
        }
        normal = next;
    }
    return normal;
}

// Each smooth point stands for a disc in its tangent plane. Of several points that are equally near, all count, so that
// a symmetric region has a symmetric distance on any ranks.
std::optional<WallPoints::Nearest> WallPoints::nearest(Vector x, double range) const {
    const double h = grid_.spacing();
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
        const double low = grid_.origin()[axis];
        x[axis] = grid_.periodic(axis) ? x[axis] : std::clamp(x[axis], low, low + grid_.whole().high[axis] * h);
    }
    std::vector<Entry> near;
    tree_->entries.query(index::nearest(tree_point(x), 8), std::back_inserter(near));
    const auto apart = [&](const Entry& entry) { return length(along(x, points_[entry.second].x, -1)); };
    const double least = near.empty() ? range : apart(*std::ranges::min_element(near, {}, apart));
    if (least >= range) {
        return std::nullopt;
    }
    std::erase_if(near, [&](const Entry& entry) { return apart(entry) > least + 1e-5 * h; });
    Nearest sum{0, {}, 0};
    double side = 0;
    bool is_sure = true;
    for (const Entry& entry : near) {
        const WallPoint& point = points_[entry.second];
        const Vector offset = along(x, point.x, -1);
        const double height = dot(offset, point.normal);
        const double aside = std::sqrt(std::max(dot(offset, offset) - height * height, 0.0));
        const bool is_over = !point.sharp && aside < patch_radius * h + 0.1 * std::abs(height);
        sum.distance += is_over ? std::abs(height) : least;
        const bool is_aside = !is_over && least > 1e-3 * h;
        sum.normal =
            along(sum.normal, is_aside ? offset : point.normal, is_aside ? std::copysign(1 / least, height) : 1);
        sum.solid = std::max(sum.solid, point.solid);
        is_sure = is_sure && is_over && side * height >= 0;
        side = height;
    }
    const double distance = sum.distance / static_cast<double>(near.size());
    const bool fluid = is_sure ? side > 0 : region_.is_fluid(x);
    const double size = length(sum.normal);
    return Nearest{distance < 1e-5 * h ? 0 : (fluid ? distance : -distance),
                   size > 1e-3 ? along({}, sum.normal, 1 / size) : Vector{}, sum.solid};
}

} // namespace meniscus::device
