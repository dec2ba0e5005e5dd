#include "device/region.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus::device {
namespace {

// In cells.
/// Shapes this near to each other, or to a side of the box, abut. A little is added for round-off.
constexpr double abutting = 0.01001;
/// A point this near to a wall is on it.
constexpr double on_wall = 1e-6;
/// How far around some cells `Region::around` holds.
constexpr double margin = 3;

} // namespace

Region::Region(const Grid& grid, const std::vector<InitialShape>& channels, const std::vector<InitialShape>& solids)
    : grid_(&grid), has_channels_(!channels.empty()), far_(std::ranges::max(grid.whole().high) * grid.spacing()) {
    for (const InitialShape& shape : channels) {
        add_images(shape, 0, channels_);
    }
    for (std::size_t n = 0; n < solids.size(); ++n) {
        add_images(solids[n], static_cast<int>(n) + 1, solids_);
    }
}

// A shape that is longer than the period, as an endless cylinder is, stands for its own images.
void Region::add_images(const InitialShape& shape, int solid, std::vector<Body>& bodies) const {
    Box images{{}, {1, 1, 1}};
    Vector periods{};
    for (int axis = 0; axis < grid_->dimension() && shape.corners; ++axis) {
        periods[axis] = grid_->whole().high[axis] * grid_->spacing();
        const double low = ((*shape.corners)[0][axis] - grid_->origin()[axis]) / periods[axis];
        const double high = ((*shape.corners)[1][axis] - grid_->origin()[axis]) / periods[axis];
        if (grid_->periodic(axis) && high - low < 2) {
            images.low[axis] = high > 1 ? -1 : 0;
            images.high[axis] = low < 0 ? 2 : 1;
        }
    }
    for_each_in(images, [&](const Cell& image) {
        bodies.push_back({&shape, solid, {image[0] * periods[0], image[1] * periods[1], image[2] * periods[2]}});
    });
}

Region Region::around(const Box& cells) const {
    const double h = grid_->spacing();
    const auto is_near = [&](const Body& body) {
        bool near = true;
        for (int axis = 0; axis < grid_->dimension() && body.shape->corners; ++axis) {
            const auto place = [&](int corner) {
                return ((*body.shape->corners)[corner][axis] + body.shift[axis] - grid_->origin()[axis]) / h;
            };
            const double period = grid_->whole().high[axis];
            // The gap between the middles, less the half widths.
            const double apart = 0.5 * (place(0) + place(1) - cells.low[axis] - cells.high[axis]);
            const double gap = std::abs(grid_->periodic(axis) ? std::remainder(apart, period) : apart) -
                               0.5 * (place(1) - place(0) + cells.extent(axis));
            near = near && !(gap > margin);
        }
        return near;
    };
    Region part = *this;
    std::erase_if(part.channels_, std::not_fn(is_near));
    std::erase_if(part.solids_, std::not_fn(is_near));
    return part;
}

bool Region::is_bounded() const {
    const auto is_distance = [](const Body& body) { return body.shape->bounds_distance; };
    return std::ranges::all_of(channels_, is_distance) && std::ranges::all_of(solids_, is_distance);
}

Vector Region::in_box(Vector x) const {
    const double inset = (abutting + 2 * on_wall) * grid_->spacing();
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        const double size = grid_->whole().high[axis] * grid_->spacing();
        const double low = grid_->origin()[axis];
        x[axis] -= grid_->periodic(axis) ? size * std::floor((x[axis] - low) / size) : 0;
        x[axis] = std::clamp(x[axis], low + inset, low + size - inset);
    }
    return x;
}

double Region::level_of(const Body& body, const Vector& x) const {
    const Vector own = along(x, body.shift, -1);
    const double level =
        body.shape->bounds_distance ? body.shape->level(own) : estimated_distance(*grid_, *body.shape, own);
    if (std::isnan(level)) {
        throw InputError(fmt::format("{}: the shape's formula is not a number at x = {:g}, y = {:g}, z = {:g}.",
                                     body.shape->entry->where, own[0], own[1], own[2]));
    }
    return level;
}

Region::Probe Region::least(const std::vector<Body>& bodies, const Vector& x) const {
    Probe found{far_, nullptr};
    for (const Body& body : bodies) {
        if (const double level = std::clamp(level_of(body, x), -far_, far_); level < found.level || !found.body) {
            found = {level, &body};
        }
    }
    return found;
}

Region::Probe Region::probe(const Vector& x) const {
    const Vector at = in_box(x);
    const Probe solid = least(solids_, at);
    const Probe channel = least(channels_, at);
    return has_channels_ && -channel.level < solid.level ? Probe{-channel.level, channel.body} : solid;
}

// Whatever its tilt, one axis leads out of a seam to both sides within sqrt(3) times its width.
bool Region::is_seam(const std::vector<Body>& bodies, const Vector& x) const {
    const double h = grid_->spacing();
    const auto is_inside = [&](int axis, double sign) {
        Vector there = x;
        there[axis] += sign * 1.75 * abutting * h;
        return least(bodies, in_box(there)).level < -on_wall * h;
    };
    bool found = false;
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        found = found || (is_inside(axis, -1) && is_inside(axis, 1));
    }
    return found;
}

bool Region::is_fluid(const Vector& x) const {
    const double h = grid_->spacing();
    const Vector at = in_box(x);
    const double solid = least(solids_, at).level;
    if (solid < on_wall * h || (solid < abutting * h && is_seam(solids_, at))) {
        return false;
    }
    const double channel = has_channels_ ? least(channels_, at).level : -far_;
    return channel < -on_wall * h || (channel < abutting * h && is_seam(channels_, at));
}

Vector Region::normal(const Vector& x, const Body& body) const {
    const Vector at = along(in_box(x), body.shift, -1);
    Vector gradient{};
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        Vector step{};
        step[axis] = 0.4 * abutting * grid_->spacing();
        gradient[axis] = body.shape->level(along(at, step, 1)) - body.shape->level(along(at, step, -1));
    }
    const double size = length(gradient);
    return size > 0 && std::isfinite(size) ? along({}, gradient, (body.solid == 0 ? -1 : 1) / size) : Vector{};
}

} // namespace meniscus::device
