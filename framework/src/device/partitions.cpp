#include "device/partitions.hpp"

#include "device/rays.hpp"

#include <set>

namespace meniscus::device {
namespace {

/// A channel is this many times as long as it is wide, at least.
constexpr double least_aspect = 2;
/// In cells. The shortest way round a wall hugs it, so the search stays this near to one.
constexpr double hugging = 1.5;

/// A lattice of half a cell in a plane through a wall's normal line. The wall lies between its rows -1 and 0.
class WallSection {
public:
    using Site = std::array<int, 2>;

    WallSection(const Region& region, const Vector& middle, const Vector& normal, const Vector& tangent)
        : region_(region), middle_(middle), normal_(normal), tangent_(tangent) {}

    [[nodiscard]] Vector place(const Site& site) const {
        const double pitch = 0.5 * region_.grid().spacing();
        return along(along(middle_, tangent_, site[0] * pitch), normal_, (site[1] + 0.5) * pitch);
    }

    /// Whether a way of at most `most` cells joins two sites, by a breadth-first search.
    [[nodiscard]] bool joins(const Site& start, const Site& goal, double most) const {
        std::set<Site> reached{start};
        std::vector<Site> front{start};
        for (int steps = 0; steps < 2 * most && !front.empty() && !reached.contains(goal); ++steps) {
            for (const Site& site : std::exchange(front, {})) {
                const auto [i, j] = site;
                for (const Site& next : {Site{i - 1, j}, Site{i + 1, j}, Site{i, j - 1}, Site{i, j + 1}}) {
                    if (!reached.contains(next) && is_passable(place(site), place(next))) {
                        reached.insert(next);
                        front.push_back(next);
                    }
                }
            }
        }
        return reached.contains(goal);
    }

private:
    [[nodiscard]] bool is_passable(const Vector& from, const Vector& to) const {
        const Grid& grid = region_.grid();
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            const double from_middle =
                (to[axis] - grid.origin()[axis]) / grid.spacing() - 0.5 * grid.whole().high[axis];
            if (!grid.periodic(axis) && std::abs(from_middle) > 0.5 * grid.whole().high[axis] + thinnest) {
                return false;
            }
        }
        const double level = region_.probe(to).level;
        return level < hugging * grid.spacing() && region_.is_fluid(to, level) &&
               !region_.wall_between(from, region_.probe(from).level, to, level);
    }

    const Region& region_;
    Vector middle_;
    Vector normal_;
    Vector tangent_;
};

/// One in 2D, and two in 3D.
std::vector<Vector> tangents_of(const Vector& n, int dimension) {
    if (dimension == 2) {
        return {{-n[1], n[0], 0}};
    }
    const auto axis = std::ranges::min_element(n, {}, [](double part) { return std::abs(part); }) - n.begin();
    Vector t = along({}, n, -n[axis]);
    t[axis] += 1;
    t = along({}, t, 1 / length(t));
    return {t, cross(n, t)};
}

} // namespace

bool parts_channels(const Region& region, const DeviceEntry& device, const WallPoint& point, double thickness) {
    const Grid& grid = region.grid();
    const Vector middle = along(point.x, point.normal, -0.5 * thickness * grid.spacing());
    const double widest = std::ranges::max(grid.whole().high);
    double width = 0;
    for (const double sign : {-1.0, 1.0}) {
        const Vector heading = along({}, point.normal, sign);
        const auto hit =
            across_fluid(region, device, along(middle, heading, 0.5 * thickness * grid.spacing()), heading, widest);
        width += hit ? hit->run : widest;
    }
    // The first rows that are clear of the wall.
    const int row = thickness < 0.5 - 2 * thinnest ? 0 : 1;
    const WallSection::Site start{0, row};
    const WallSection::Site goal{0, -1 - row};
    return std::ranges::all_of(tangents_of(point.normal, grid.dimension()), [&](const Vector& tangent) {
        const WallSection section(region, middle, point.normal, tangent);
        return region.is_fluid(section.place(start)) && region.is_fluid(section.place(goal)) &&
               !section.joins(start, goal, least_aspect * width);
    });
}

} // namespace meniscus::device
