#include "../settling.hpp"
#include "jet_watch.hpp"
#include "tally.hpp"

#include <meniscus/boundaries.hpp>
#include <meniscus/plugin.hpp>
#include <meniscus/records.hpp>

#include <fmt/format.h>

#include <utility>

namespace meniscus {
namespace {

bool has_side(const Grid& grid, SideType type) {
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        if (grid.side(side / 2, side % 2) == type) {
            return true;
        }
    }
    return false;
}

/// Counts the droplets whose centroids cross a plane. Along a periodic axis, in a droplet's unwrapped frame, the plane
/// has an image in each period; the image k lies between the zones k - 1 and k.
class DropletCounter final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").summary("The number, size and rate of the droplets whose centres cross a plane.");
        d.choice("axis", {"x", "y", "z"}, "The axis across which the plane lies.");
        d.parameter<double>("at", "The plane's position along that axis.");
        d.parameter<double>("settle", 0.0, "The time before which no droplet counts.").at_least(0);
        d.reads(fields::level_set, Reach{1});
        d.follows_droplets().knows_devices();
    }

    explicit DropletCounter(const Setup& setup)
        : setup_(setup), grid_(setup.grid()), axis_(setup.parameter<std::string>("axis").front() - 'x'),
          at_(setup.parameter<double>("at")), settling_(setup), period_(grid_.whole().extent(axis_) * grid_.spacing()),
          tally_(setup), jets_(setup) {
        if (axis_ >= grid_.dimension()) {
            throw InputError("a 2D grid has no axis z.");
        }
        const double low = grid_.origin()[axis_];
        const double leeway = (grid_.periodic(axis_) ? 1e-6 : -1e-6) * grid_.spacing();
        if (at_ < low - leeway || at_ > low + period_ + leeway) {
            throw InputError(
                fmt::format("the plane {0} = {1:g} is not inside the box, where {0} is from {2:g} to {3:g}.",
                            "xyz"[axis_], at_, low, low + period_));
        }
        if (has_side(grid_, SideType::slip)) {
            setup.note(
                "a droplet on a plane of symmetry counts whole here and in crossings.csv, while droplets.csv and "
                "events.csv have the volume of its part in the box. The rate is of those that the box holds.");
        }
        setup.keep("is_tracked", is_tracked_, Inheritance::copied);
        setup.keep("position", positions_, Inheritance::copied);
        setup.keep("first_image", first_images_, Inheritance::copied);
        setup.keep("end_image", end_images_, Inheritance::copied);
        setup.keep("last_look", last_look_);
        setup.keep("travel_to_look", travel_to_look_);
    }

    void start(Step& step) override {
        settling_.start(step);
        look(step.read(fields::level_set), step.time());
    }

    void rewind(Sample& sample) override {
        if (settling_.restart(sample)) {
            tally_.clear();
        }
    }

    void advance(Step& step) override {
        const LevelSets& level_sets = step.read(fields::level_set);
        if (level_sets.travel() >= travel_to_look_ || !level_sets.events().empty()) {
            look(level_sets, step.time() + step.dt() / 2);
        }
    }

    void measure(Sample& sample) override {
        const std::string objection = objection_to_means();
        // Droplets that an inlet makes do have a rate, which one of them does not tell.
        const bool lacks_rate = jets_.has_fed() && tally_.rate() == 0;
        tally_.report(sample, objection.empty(), objection.empty() && !lacks_rate);
        if (sample.number() == 0 || sample.time() < sample.problem().end_time * (1 - 1e-12)) {
            return;
        }
        if (!objection.empty()) {
            setup_.warn("the sizes and the rate are null: " + objection);
        } else if (lacks_rate) {
            setup_.warn("the rate is null: it takes two droplets, one after the other. Raise time.end.");
        }
    }

private:
    /// Its time, its droplet, the volume, and whether an outflow has taken some of that.
    using Crossing = std::array<double, 4>;

    /// Why the droplets that have passed do not tell what flows through the plane. Empty if they do.
    [[nodiscard]] std::string objection_to_means() const {
        const std::string plane = fmt::format("{} = {:g}", "xyz"[axis_], at_);
        if (jets_.has_run_through(tally_.empty() ? settling_.time() : tally_.first_time())) {
            return fmt::format(
                "there is a jet. A thread from an inlet has reached across {} to an outlet. If it did so "
                "only at the start, raise 'settle'; if it may break up further on, lengthen the channel.",
                plane);
        }
        if (tally_.empty()) {
            return fmt::format("no droplet's centre crossed {} after t = {:g}. One that still hangs on an inlet does "
                               "not count.",
                               plane, settling_.time());
        }
        if (jets_.has_stopped_dripping(tally_)) {
            return fmt::format("there is a jet. A thread from an inlet lies across {}, and no droplet has passed since "
                               "t = {:.4g}, though they came at most {:.4g} apart.",
                               plane, tally_.last_time(), tally_.longest_interval());
        }
        return {};
    }

    [[nodiscard]] double zone_of(double position) const {
        return grid_.periodic(axis_) ? std::floor((position - at_) / period_) : position < at_ ? -1 : 0;
    }

    [[nodiscard]] double distance_from_plane(double position) const {
        return std::abs(grid_.periodic(axis_) ? std::remainder(position - at_, period_) : position - at_);
    }

    [[nodiscard]] std::array<double, 2> ends_of(const Box& bounds) const {
        return {grid_.origin()[axis_] + bounds.low[axis_] * grid_.spacing(),
                grid_.origin()[axis_] + bounds.high[axis_] * grid_.spacing()};
    }

    [[nodiscard]] bool is_free(const Box& bounds) const {
        return !bounds.empty() && !reaches(grid_, bounds, SideType::inflow, 0);
    }

    /// Whether only the centroid can tell the droplet's zone, or it has come into another.
    [[nodiscard]] bool needs_moments(const LevelSets& level_sets, int droplet) {
        const Box bounds = level_sets.bounds(droplet);
        const auto [low, high] = ends_of(bounds);
        return is_free(bounds) && (zone_of(low) != zone_of(high) ||
                                   (is_tracked_[droplet] != 0 && zone_of(positions_[droplet]) != zone_of(low)));
    }

    void look(const LevelSets& level_sets, double time) {
        const bool is_near =
            std::ranges::any_of(level_sets.held(), [&](int droplet) { return needs_moments(level_sets, droplet); });
        ByDroplet<numerics::Moments> moments;
        if (grid_.ranks().max(is_near ? 1.0 : 0.0) > 0) {
            moments = numerics::moments(grid_, level_sets, nullptr);
        }
        std::vector<Crossing> crossings;
        JetWatch::Sighting threads;
        double nearest = 2 * grid_.spacing();
        for (const int droplet : level_sets.held()) {
            const Box bounds = level_sets.bounds(droplet);
            const bool is_measured = needs_moments(level_sets, droplet);
            if (!bounds.empty() && !is_free(bounds)) {
                follow_thread(droplet, bounds, threads);
                continue;
            }
            if (bounds.empty() || (is_measured && moments[droplet].volume <= 0)) {
                is_tracked_[droplet] = 0;
                continue;
            }
            const std::array<double, 2> ends = ends_of(bounds);
            const double position =
                numerics::symmetry_plane(grid_, level_sets, droplet, axis_)
                    .value_or(is_measured ? moments[droplet].centroid[axis_] : (ends[0] + ends[1]) / 2);
            const std::optional<double> share = move(droplet, position);
            if (share && level_sets.leads(droplet)) {
                const double volume = moments[droplet].volume * numerics::mirror_images(grid_, level_sets, droplet);
                crossings.push_back({last_look_ + *share * (time - last_look_), 1.0 * droplet, volume,
                                     reaches(grid_, bounds, SideType::outflow, 0) ? 1.0 : 0.0});
            }
            nearest = std::min(nearest, distance_from_plane(position));
        }
        count(join_records(grid_.ranks(), crossings));
        if (can_be_fed_) {
            jets_.note(grid_.ranks(), time, threads);
        }
        // A centroid moves no faster than the fluid, so the looks close in on a crossing until each step has one.
        travel_to_look_ = level_sets.travel() + grid_.ranks().min(nearest) / 2;
        last_look_ = time;
    }

    /// A thread keeps the position that it had on its inlet's side of the plane. Its pieces inherit that, so one that
    /// breaks off beyond the plane crosses it then.
    void follow_thread(int droplet, const Box& bounds, JetWatch::Sighting& seen) {
        const auto [low, high] = ends_of(bounds);
        seen.exists = 1;
        if (zone_of(low) == zone_of(high)) {
            positions_[droplet] = (low + high) / 2;
            is_tracked_[droplet] = 1;
            return;
        }
        seen.spans_plane = 1;
        if (reaches(grid_, bounds, SideType::outflow, 0)) {
            seen.runs_through = 1;
        }
    }

    /// Notes a droplet's position. If it has crossed an image of the plane that it never had, returns the share of the
    /// way at which it did.
    std::optional<double> move(int droplet, double position) {
        const double before = std::exchange(positions_[droplet], position);
        if (is_tracked_[droplet] == 0) {
            // One that starts on the plane does not cross it, whichever side round-off puts it on.
            is_tracked_[droplet] = distance_from_plane(position) > 0.01 * grid_.spacing() ? 1 : 0;
            return std::nullopt;
        }
        const double image = std::max(zone_of(before), zone_of(position));
        double& first = first_images_[droplet];
        double& end = end_images_[droplet];
        if (zone_of(before) == zone_of(position) || (image >= first && image < end)) {
            return std::nullopt;
        }
        const bool is_first = first == end;
        first = is_first ? image : std::min(first, image);
        end = is_first ? image + 1 : std::max(end, image + 1);
        return std::clamp((at_ + image * period_ - before) / (position - before), 0.0, 1.0);
    }

    void count(std::vector<Crossing> crossings) {
        std::ranges::sort(crossings);
        for (const auto& [time, droplet, volume, is_leaving] : crossings) {
            if (time < settling_.time()) {
                continue;
            }
            tally_.add(time, droplet, volume);
            if (is_leaving != 0) {
                setup_.warn("a droplet had reached an outflow as it crossed the plane, so its size may be too small. "
                            "Move the plane upstream.");
            }
        }
    }

    Setup setup_;
    const Grid& grid_;
    int axis_;
    double at_;
    Settling settling_;
    double period_;
    bool can_be_fed_ = std::ranges::any_of(grid_.boundaries(), &Boundary::feeds);
    Tally tally_;
    JetWatch jets_;

    /// Whether `positions_` holds the droplet's position at the last look.
    ByDroplet<double> is_tracked_;
    ByDroplet<double> positions_;
    /// The images of the plane that a droplet has crossed: from the first up to, but not including, the end.
    ByDroplet<double> first_images_;
    ByDroplet<double> end_images_;
    double last_look_ = 0;
    double travel_to_look_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("droplet-counter", meniscus::DropletCounter)
