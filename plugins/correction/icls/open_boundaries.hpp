/// The volume that a droplet should have where fluid crosses the box's boundaries.
#pragma once

#include <meniscus/numerics/wetting.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::icls {

/// How a droplet has met the inflows and outflows since the last correction.
struct Crossing {
    double volume_in = 0;
    /// The cells near it through which fluid may leave.
    double exits = 0;
};

/// Moves each droplet's target on, from one correction to the next. It gains what has come in. What has left is not
/// known as well, since a droplet may cross several cells between two corrections. So on an outflow its own volume is
/// the target, but never more than it can have.
class OpenBoundaries {
public:
    explicit OpenBoundaries(const Setup& setup) {
        for (const Boundary& boundary : setup.grid().boundaries()) {
            if (boundary.is_open) {
                open_.push_back(&boundary);
            }
        }
    }

    void keep(const Setup& setup) {
        setup.keep("was_open", was_leaving_, Inheritance::copied);
        setup.keep("followed_time", time_);
        setup.keep("followed_step", step_);
    }

    /// `time` is that of the level sets. All ranks call it.
    void follow(const Step& step, double time, ByDroplet<double>& targets) {
        if (open_.empty()) {
            return;
        }
        // A checkpoint may hold a target, and no time to count the inflow from.
        const bool is_first = std::isnan(time_);
        if (is_first) {
            time_ = time;
            step_ = static_cast<double>(step.number());
        }
        const LevelSets& level_sets = step.write(fields::level_set);
        ByDroplet<Crossing> crossings;
        for (const Patch& patch : level_sets.patches()) {
            for (const Boundary* boundary : open_) {
                add_boundary(step, time, patch, *boundary, crossings[patch.droplet]);
            }
        }
        level_sets.reduce(crossings);

        for (const auto& [droplet, volume] : numerics::volumes(step.grid(), level_sets)) {
            const Crossing& now = crossings.at(droplet);
            double& target = targets[droplet];
            target = is_first && was_leaving_[droplet] > 0 ? volume : target + now.volume_in;
            target = now.exits + was_leaving_[droplet] > 0 ? std::min(target, volume) : target;
            was_leaving_[droplet] = std::min(now.exits, 1.0);
        }
        time_ = time;
        step_ = static_cast<double>(step.number());
    }

private:
    /// An inflow feeds only a droplet that started on it.
    void add_boundary(const Step& step, double time, const Patch& patch, const Boundary& boundary,
                      Crossing& crossing) const {
        const Grid& grid = step.grid();
        const int axis = boundary.side / 2;
        const int end = boundary.side % 2;
        const bool feeds = boundary.is_exit || step.write(fields::level_set).attached(patch.droplet, axis, end);
        const Expression& inflow = boundary.velocity[axis];
        // The midpoint rule, with two points for each step since the last correction.
        const int points =
            inflow.depends_on_time() ? 2 * static_cast<int>(static_cast<double>(step.number()) - step_ + 1) : 1;
        const double dt = (time - time_) / points;

        // A reach of one cell takes in every cell that the interface cuts, whose centre is at most sqrt(3) / 2 cells
        // away. The margin keeps round-off from deciding about an interface that lies exactly one cell from a centre.
        constexpr double margin = 0.03;
        for_each_against(grid, boundary, patch.box(), [&](const Cell& cell) {
            if (patch.phi.at(cell) >= (1 + margin) * grid.spacing()) {
                return;
            }
            const Cell below = face_on_side(cell, boundary.side);
            const double across = step.has(fields::velocity) ? step.read(fields::velocity)[axis].at(below) : 0;
            // The core adds what an opening feeds.
            if (boundary.is_opening()) {
                crossing.exits += boundary.is_exit && !(boundary.is_entered && (1 - 2 * end) * across > 0) ? 1 : 0;
                return;
            }
            if (solids_of(grid) != nullptr && grid.device()->component.at(cell) == 0) {
                return;
            }
            const double area =
                numerics::inside_fraction(patch, patch.layout().index(cell)) * grid.cell_volume() / grid.spacing();
            for (int n = 0; n < points; ++n) {
                const double inwards =
                    (1 - 2 * end) *
                    (boundary.is_exit ? across : inflow(grid.face(below, axis), time_ + (n + 0.5) * dt));
                crossing.exits += boundary.is_exit || inwards < 0 ? 1 : 0;
                crossing.volume_in += feeds ? std::max(inwards, 0.0) * area * dt : 0;
            }
        });
    }

    std::vector<const Boundary*> open_;
    // At the last correction.
    ByDroplet<double> was_leaving_;
    double time_ = std::numeric_limits<double>::quiet_NaN();
    double step_ = 0;
};

} // namespace meniscus::icls
