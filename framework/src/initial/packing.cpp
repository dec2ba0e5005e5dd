/// Random sequential addition, which alone jams at 38% by volume, then collective rearrangement: the spheres that found
/// no free place are put in all the same, and the sum of squared overlaps is brought to zero by the heavy-ball method.
/// Lengths are in cells, from the box's low corner.
#include "initial/packing.hpp"

#include "initial/cell_list.hpp"

#include <meniscus/error.hpp>
#include <meniscus/vector_algebra.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

namespace meniscus {
namespace {

/// Lengths are rounded to this part of a cell, so that the round-off of a change of units cannot change the packing.
constexpr double quantum = 0x1p-20;

double in_cells(double length, const Problem& problem) {
    return std::round(length / problem.spacing / quantum) * quantum;
}

/// The part of the box that the spheres fill on average, when each has half of `gap` around it.
double filled_fraction(const Packing& packing, const Problem& problem, double gap) {
    const double a = (packing.min_radius + gap / 2) / problem.spacing;
    const double b = (packing.max_radius + gap / 2) / problem.spacing;
    double fraction = packing.count * std::numbers::pi / 3 *
                      (problem.dimension == 3 ? (a * a + b * b) * (a + b) : a * a + a * b + b * b);
    for (int axis = 0; axis < problem.dimension; ++axis) {
        fraction /= problem.cells[axis];
    }
    return fraction;
}

class Packer {
public:
    Packer(const Packing& packing, const Problem& problem, std::span<const DropletEntry> before,
           const Obstacles* obstacles)
        : problem_(problem), obstacles_(obstacles), random_(packing.seed),
          gap_(in_cells(packing.min_gap, problem) + 4 * quantum),
          largest_(in_cells(packing.max_radius, problem) + quantum), skin_(0.5 * largest_ + 0.25 * gap_),
          bins_(problem, 2 * largest_ + gap_ + skin_, packing.count + static_cast<int>(before.size())) {
        for (const DropletEntry& droplet : before) {
            add_obstacle(droplet);
        }
        fixed_ = static_cast<int>(spheres_.size());
        for (int i = 0; i < packing.count; ++i) {
            radii_.push_back(packing.min_radius + uniform() * (packing.max_radius - packing.min_radius));
            spheres_.push_back({{}, in_cells(radii_.back(), problem)});
        }
    }

    void scatter() {
        for (int i = 0; i < std::ssize(spheres_); ++i) {
            if (i >= fixed_) {
                place(i, usual_attempts, -HUGE_VAL);
            }
            enlist(i);
        }
    }

    /// No push takes a sphere out of a chamber that is too full, so each crowded one seeks a better place. Returns
    /// whether any has found one.
    bool relocate() {
        constexpr int all_attempts = 20'000;
        find_pairs();
        std::vector<int> crowded;
        for (int i = fixed_; i < std::ssize(spheres_); ++i) {
            if (clearance(spheres_[i], i) < gap_) {
                crowded.push_back(i);
            }
        }
        bool has_moved = false;
        for (const int i : crowded) {
            const double gap = clearance(spheres_[i], i);
            if (gap < gap_ && place(i, std::max(all_attempts / static_cast<int>(crowded.size()), 1), gap)) {
                enlist(i);
                has_moved = true;
            }
        }
        return has_moved;
    }

    /// Puts neighbours near one another in memory.
    void sort_by_place() {
        std::vector<std::pair<std::size_t, int>> order;
        for (int i = fixed_; i < std::ssize(spheres_); ++i) {
            order.emplace_back(bins_.bin_of(spheres_[i].center), i);
        }
        std::ranges::sort(order);
        const std::vector<Sphere> spheres = spheres_;
        const std::vector<double> radii = radii_;
        for (std::size_t k = 0; k < order.size(); ++k) {
            spheres_[fixed_ + k] = spheres[order[k].second];
            radii_[k] = radii[order[k].second - fixed_];
        }
    }

    /// Pushes the spheres apart until every gap is wide enough. Returns false if they jam first.
    bool rearrange() {
        std::vector<Vector> velocities(spheres_.size());
        double earlier_energy = HUGE_VAL;
        double drift = HUGE_VAL;
        for (int iteration = 0; iteration < 10'000; ++iteration) {
            if (2 * drift > skin_ - slack()) {
                find_pairs();
            }
            const auto [energy, least_gap] = add_pushes(velocities);
            if (least_gap >= gap_) {
                return true;
            }
            if (iteration % 200 == 0) {
                // The packing counts as jammed once 200 moves remove less than 5% of the squared overlaps.
                if (energy > 0.95 * earlier_energy) {
                    break;
                }
                earlier_energy = energy;
            }
            drift = move(velocities);
        }
        return false;
    }

    [[nodiscard]] std::vector<Sphere> result() const {
        std::vector<Sphere> spheres;
        spheres.reserve(radii_.size());
        for (const double radius : radii_) {
            spheres.push_back({position(spheres_[fixed_ + spheres.size()].center), radius});
        }
        return spheres;
    }

private:
    static constexpr int usual_attempts = 24;

    /// In [0, 1). The standard fixes the generator's output, but not that of its distributions.
    double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }

    /// The pushes aim this far beyond the gap, so that it is reached in a finite number of moves.
    [[nodiscard]] double slack() const { return 0.005 * largest_; }

    [[nodiscard]] Vector position(const Vector& cells) const {
        Vector result{};
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            result[axis] = problem_.origin[axis] + cells[axis] * problem_.spacing;
        }
        return result;
    }

    void add_obstacle(const DropletEntry& droplet) {
        Sphere sphere;
        if (const auto* exact = std::get_if<Sphere>(&droplet.shape)) {
            sphere = *exact;
        } else if (const auto* ellipsoid = std::get_if<Ellipsoid>(&droplet.shape)) {
            sphere = {ellipsoid->center, std::ranges::max(ellipsoid->radii)};
        } else {
            if (const auto* implicit = std::get_if<ImplicitShape>(&droplet.shape)) {
                levels_.push_back(implicit->level);
            }
            return;
        }
        sphere.radius = in_cells(sphere.radius, problem_);
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            sphere.center[axis] = wrapped(axis, in_cells(sphere.center[axis] - problem_.origin[axis], problem_));
        }
        if (!std::isfinite(norm(sphere.center) + sphere.radius)) {
            throw InputError("a droplet listed before these is far outside the box, or far larger than it.");
        }
        spheres_.push_back(sphere);
    }

    [[nodiscard]] double wrapped(int axis, double x) const {
        return problem_.periodic(axis) ? x - problem_.cells[axis] * std::floor(x / problem_.cells[axis]) : x;
    }

    /// From the nearest periodic image of `b` to `a`.
    [[nodiscard]] Vector separation(const Vector& a, const Vector& b) const {
        Vector d = a - b;
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            if (problem_.periodic(axis) && 2 * std::abs(d[axis]) > problem_.cells[axis]) {
                d[axis] -= std::copysign(problem_.cells[axis], d[axis]);
            }
        }
        return d;
    }

    [[nodiscard]] double gap_between(const Sphere& a, const Sphere& b) const {
        return norm(separation(a.center, b.center)) - a.radius - b.radius;
    }

    static Vector unit(const Vector& v) {
        const double length = norm(v);
        return length > 0 ? Vector{v[0] / length, v[1] / length, v[2] / length} : Vector{1, 0, 0};
    }

    /// The distance to the zero of a level function f is taken as f / |grad f|.
    [[nodiscard]] Contact contact(const Sphere& sphere, const Expression& level) const {
        Vector gradient{};
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            for (const double side : {-1.0, 1.0}) {
                Vector point = sphere.center;
                point[axis] += side / 2;
                gradient[axis] += side * level(position(point));
            }
        }
        const double value = level(position(sphere.center));
        const double distance = value / norm(gradient);
        if (!std::isfinite(distance)) {
            return {value > 0 ? HUGE_VAL : -2 * largest_, {}};
        }
        return {std::round(distance / quantum) * quantum - sphere.radius, unit(gradient)};
    }

    [[nodiscard]] Contact wall_contact(const Sphere& sphere) const {
        const Contact found = obstacles_->contact(sphere.center);
        return {found.gap - sphere.radius, found.direction};
    }

    /// Of the sphere `i`, if it were this one.
    [[nodiscard]] double clearance(const Sphere& sphere, int i) const {
        double least = obstacles_ != nullptr ? wall_contact(sphere).gap : HUGE_VAL;
        for (const int other : bins_.near(sphere.center)) {
            least = other == i ? least : std::min(least, gap_between(sphere, spheres_[other]));
        }
        for (const Expression& level : levels_) {
            least = std::min(least, contact(sphere, level).gap);
        }
        return least;
    }

    /// The nearest centre that keeps a sphere's gap from the boundaries.
    [[nodiscard]] double confined(int axis, double x, double radius) const {
        return problem_.periodic(axis) ? wrapped(axis, x)
                                       : std::clamp(x, radius + gap_, problem_.cells[axis] - (radius + gap_));
    }

    /// Gives a sphere a random centre that is clear of the obstacles. Where few are, it is pushed off the walls.
    void draw(Sphere& sphere) {
        constexpr int plain_draws = 200;
        constexpr int most_draws = 20'000;
        constexpr int most_pushes = 6;
        for (int draws = 0; draws < most_draws; ++draws) {
            for (int axis = 0; axis < problem_.dimension; ++axis) {
                const double margin = problem_.periodic(axis) ? 0 : sphere.radius + gap_;
                sphere.center[axis] = margin + uniform() * (problem_.cells[axis] - 2 * margin);
            }
            if (obstacles_ == nullptr || (obstacles_->is_free(sphere.center) && wall_contact(sphere).gap >= gap_)) {
                return;
            }
            for (int pushes = 0; draws >= plain_draws && pushes < most_pushes; ++pushes) {
                const auto [gap, direction] = wall_contact(sphere);
                if (gap >= gap_) {
                    return;
                }
                const double push = std::min(gap_ + slack() - gap, 1.0 * std::ranges::max(problem_.cells));
                for (int axis = 0; axis < problem_.dimension; ++axis) {
                    sphere.center[axis] = confined(axis, sphere.center[axis] + push * direction[axis], sphere.radius);
                }
            }
        }
        throw InputError(fmt::format("a droplet of radius {:g} finds no room between the walls, with min_gap on each "
                                     "side. Lower radius or min_gap.",
                                     sphere.radius * problem_.spacing));
    }

    /// Tries some random places, and takes the first that is free, or else the least crowded. Returns whether any has
    /// a wider gap than `best`.
    bool place(int i, int attempts, double best) {
        Sphere trial = spheres_[i];
        bool has_moved = false;
        for (int attempt = 0; attempt < attempts && best < gap_; ++attempt) {
            draw(trial);
            if (const double gap = clearance(trial, i); gap > best) {
                best = gap;
                spheres_[i] = trial;
                has_moved = true;
            }
        }
        return has_moved;
    }

    void enlist(int i) { bins_.insert(i, spheres_[i].center, spheres_[i].radius + largest_ + gap_ + skin_); }

    /// Lists the pairs within a skin of touching, which serves until some sphere has moved by half of the skin.
    void find_pairs() {
        bins_.clear();
        pairs_.clear();
        for (int i = 0; i < std::ssize(spheres_); ++i) {
            for (const int j : bins_.near(spheres_[i].center)) {
                if (i >= fixed_ && gap_between(spheres_[i], spheres_[j]) < gap_ + skin_) {
                    pairs_.emplace_back(i, j);
                }
            }
            enlist(i);
        }
        when_paired_ = spheres_;
    }

    /// Returns the sum of the squared overlaps, and the least gap. With `move`, this is gradient descent with momentum
    /// on that sum: a push is 0.2 of an overlap, and a sphere keeps 0.9 of its last move. The factors are not critical,
    /// but other ones would give a seed another packing.
    std::pair<double, double> add_pushes(std::vector<Vector>& velocities) const {
        double energy = 0;
        double least_gap = HUGE_VAL;
        const auto push = [&](int i, double gap, const Vector& direction, double sign) {
            const double overlap = std::clamp(gap_ + slack() - gap, 0.0, largest_);
            energy += overlap * overlap;
            least_gap = std::min(least_gap, gap);
            for (int axis = 0; axis < 3; ++axis) {
                velocities[i][axis] += sign * 0.2 * overlap * direction[axis];
            }
        };
        for (const auto& [i, j] : pairs_) {
            if (const double gap = gap_between(spheres_[i], spheres_[j]); gap < gap_ + slack()) {
                const Vector direction = unit(separation(spheres_[i].center, spheres_[j].center));
                push(i, gap, direction, 1);
                push(j, gap, direction, -1);
            }
        }
        for (const Expression& level : levels_) {
            for (int i = fixed_; i < std::ssize(spheres_); ++i) {
                const auto [gap, direction] = contact(spheres_[i], level);
                push(i, gap, direction, 1);
            }
        }
        for (int i = fixed_; obstacles_ != nullptr && i < std::ssize(spheres_); ++i) {
            const auto [gap, direction] = wall_contact(spheres_[i]);
            push(i, gap, direction, 1);
        }
        return {energy, least_gap};
    }

    /// Returns the farthest that a sphere has moved since the pairs were found.
    double move(std::vector<Vector>& velocities) {
        double drift = 0;
        for (int i = fixed_; i < std::ssize(spheres_); ++i) {
            auto& [center, radius] = spheres_[i];
            for (int axis = 0; axis < problem_.dimension; ++axis) {
                const double step = std::clamp(velocities[i][axis], -largest_ / 4, largest_ / 4);
                const double x = center[axis] + step;
                center[axis] = confined(axis, x, radius);
                velocities[i][axis] = !problem_.periodic(axis) && center[axis] != x ? 0 : 0.9 * step;
            }
            drift = std::max(drift, norm(separation(center, when_paired_[i].center)));
        }
        return drift;
    }

    const Problem& problem_;
    const Obstacles* obstacles_;
    std::mt19937_64 random_;
    double gap_;
    double largest_;
    double skin_;
    CellList bins_;
    /// The first `fixed_` are the droplets listed before.
    std::vector<Sphere> spheres_;
    int fixed_ = 0;
    /// Those of the new spheres, in the problem's units.
    std::vector<double> radii_;
    std::vector<Expression> levels_;
    std::vector<std::pair<int, int>> pairs_;
    std::vector<Sphere> when_paired_;
};

} // namespace

double default_gap(const Packing& packing, const Problem& problem) {
    // A few points below the fractions at which random packings jam, about 62% and 82%.
    double roomy = problem.dimension == 3 ? 0.58 : 0.78;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        // Spheres pack loosely along a wall, at the loss of about a third of a radius at each of the two.
        roomy *=
            problem.periodic(axis) ? 1 : 1 - (0.7 * packing.max_radius / problem.spacing + 1) / problem.cells[axis];
    }
    double gap = problem.spacing;
    for (int halvings = 0; halvings < 2 && filled_fraction(packing, problem, gap) > roomy; ++halvings) {
        gap /= 2;
    }
    return gap;
}

std::vector<Sphere> pack(const Packing& packing, const Problem& problem, std::span<const DropletEntry> before,
                         const Obstacles* obstacles) {
    for (int axis = 0; axis < problem.dimension; ++axis) {
        const double needed = 2 * packing.max_radius + (problem.periodic(axis) ? 1 : 2) * packing.min_gap;
        if (in_cells(needed, problem) + 16 * quantum > problem.cells[axis]) {
            throw InputError(fmt::format("a droplet of radius {:g} with min_gap {:g} does not fit in the box along {}.",
                                         packing.max_radius, packing.min_gap, "xyz"[axis]));
        }
    }
    const double room = obstacles != nullptr ? obstacles->free_share() : 1;
    if (room == 0) {
        throw InputError("the shapes listed before these droplets leave them no room.");
    }
    const double with_gaps = filled_fraction(packing, problem, packing.min_gap) / room;
    // No arrangement of equal spheres is denser than 74%, and none of equal disks than 91%.
    if (with_gaps < (problem.dimension == 3 ? 0.74 : 0.91)) {
        Packer packer(packing, problem, before, obstacles);
        packer.scatter();
        packer.sort_by_place();
        constexpr int most_rounds = 8;
        int rounds = 0;
        do {
            if (packer.rearrange()) {
                return packer.result();
            }
        } while (obstacles != nullptr && ++rounds < most_rounds && packer.relocate());
    }
    throw InputError(
        fmt::format("the packing cannot be reached: {} droplets fill {:.1f}% of the {}, and {:.1f}% with min_gap {:g} "
                    "between them. "
                    "Random packings jam near {}%, and sooner beside walls{}. Lower count, radius or min_gap.",
                    packing.count, 100 * filled_fraction(packing, problem, 0) / room,
                    room < 1 ? "room between the walls" : "box", 100 * with_gaps, packing.min_gap,
                    problem.dimension == 3 ? 62 : 82, before.empty() ? "" : " and the droplets listed before"));
}

} // namespace meniscus
