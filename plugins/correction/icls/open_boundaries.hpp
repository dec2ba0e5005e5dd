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
        for (int side = 0; side < 2 * setup.grid().dimension(); ++side) {
            if (const SideType type = setup.grid().side(side / 2, side % 2);
                type == SideType::inflow || type == SideType::outflow || has_opening(setup.grid(), side)) {
                sides_.push_back({side / 2, side % 2});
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
        if (sides_.empty()) {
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
            for (const auto [axis, end] : sides_) {
                add_boundary(step, time, patch, axis, end, crossings[patch.droplet]);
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
    static bool has_opening(const Grid& grid, int side) {
        return grid.device() != nullptr &&
               std::ranges::count(grid.device()->openings, side, &Device::Opening::side) > 0;
    }

    /// An inflow feeds only a droplet that started on it.
    void add_boundary(const Step& step, double time, const Patch& patch, int axis, int end, Crossing& crossing) const {
        const Grid& grid = step.grid();
        const bool is_outflow = grid.side(axis, end) == SideType::outflow;
        const bool feeds = is_outflow || step.write(fields::level_set).attached(patch.droplet, axis, end);
        const Expression& inflow = step.problem().sides[axis][end].velocity[axis];
        // The midpoint rule, with two points for each step since the last correction.
        const int points =
            inflow.depends_on_time() ? 2 * static_cast<int>(static_cast<double>(step.number()) - step_ + 1) : 1;
        const double dt = (time - time_) / points;

        // A reach of one cell takes in every cell that the interface cuts, whose centre is at most sqrt(3) / 2 cells
        // away. The extra 3% keeps round-off from deciding about an interface that lies exactly one cell from a centre.
        const double reach = 1.03 * grid.spacing();
        const Box layer = grid.whole().layer(axis, end * (grid.whole().high[axis] - 1));
        for_each_in(intersection(layer, patch.box()), [&](const Cell& cell) {
            if (patch.phi.at(cell) >= reach) {
                return;
            }
            Cell below = cell;
            below[axis] -= 1 - end;
            const double across = step.has(fields::velocity) ? step.read(fields::velocity)[axis].at(below) : 0;
            // The core adds what an opening feeds.
            const Device* const device = grid.device();
            if (const auto* opening = device != nullptr ? device->opening_at(2 * axis + end, cell) : nullptr) {
                crossing.exits += opening->is_exit && !(opening->is_entered && (1 - 2 * end) * across > 0) ? 1 : 0;
                return;
            }
            if ((!is_outflow && grid.side(axis, end) != SideType::inflow) ||
                (solids_of(grid) != nullptr && device->component.at(cell) == 0)) {
                return;
            }
            const double area =
                numerics::inside_fraction(patch, patch.layout().index(cell)) * grid.cell_volume() / grid.spacing();
            for (int n = 0; n < points; ++n) {
                const double inwards =
                    (1 - 2 * end) * (is_outflow ? across : inflow(grid.face(below, axis), time_ + (n + 0.5) * dt));
                crossing.exits += is_outflow || inwards < 0 ? 1 : 0;
                crossing.volume_in += feeds ? std::max(inwards, 0.0) * area * dt : 0;
            }
        });
    }

    /// The axis and the end of each.
    std::vector<std::array<int, 2>> sides_;
    // At the last correction.
    ByDroplet<double> was_leaving_;
    double time_ = std::numeric_limits<double>::quiet_NaN();
    double step_ = 0;
};

} // namespace meniscus::icls
