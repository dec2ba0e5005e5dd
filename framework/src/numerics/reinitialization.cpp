#include <meniscus/numerics/reinitialization.hpp>

#include <meniscus/loops.hpp>
#include <meniscus/numerics/films.hpp>

#include <cmath>

namespace meniscus::numerics {
namespace {

/// The cells of travel between tests. It is no round number, so that a steady step does not land on it.
constexpr double test_interval = 0.4871;

/// The sums over a droplet of the weight, of weight times error, and of weight times each coordinate.
constexpr int drift_sums = 5;

template <int Dimension>
void add_drift(const Patch& patch, double h, double* totals) {
    vectorized([&patch, h, totals] {
        constexpr std::array<double, lanes> ramp{0, 1, 2, 3, 4, 5, 6, 7};
        const Strides strides = patch.strides();
        const double per_width = 0.5 / h;
        std::array<std::array<double, lanes>, drift_sums> sums{};
        for (const Span& span : patch.band) {
            const double* const phi = &patch.phi[span.index];
            const Cell cell = patch.unwrapped(span.cell);
            const Vector first{1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2]};
            const double count = span.count;
#pragma omp simd
            for (Index i = 0; i < lanes; ++i) {
                double square = 0;
                for_each_axis<Dimension>([&](auto a) {
                    const double slope = (phi[i + strides[a]] - phi[i - strides[a]]) * per_width;
                    square += slope * slope;
                });
                const double error = std::sqrt(square) - 1;
                const double bump = 1 - (phi[i] * per_width) * (phi[i] * per_width);
                // With the factor |grad phi| the weights measure area, so strain does not shift their centre.
                const double weight = (bump > 0) & (ramp[i] < count) ? bump * bump * (error + 1) : 0.0;
                sums[0][i] += weight;
                sums[1][i] += weight * (error * error) * (error * error);
                sums[2][i] += weight * (first[0] + ramp[i]);
                sums[3][i] += weight * first[1];
                sums[4][i] += weight * first[2];
            }
        }
        for (int term = 0; term < drift_sums; ++term) {
            for (const double sum : sums[term]) {
                totals[term] += sum;
            }
        }
    });
}

} // namespace

std::vector<Drift> drifts(const Grid& grid, const LevelSets& level_sets) {
    std::vector<Drift> result(level_sets.count());
    std::vector<double> sums(result.size() * drift_sums);
    for (const Patch& patch : level_sets.patches()) {
        double* const own = &sums[std::size_t{drift_sums} * patch.droplet];
        with_dimension(grid.dimension(), [&](auto d) { add_drift<d>(patch, grid.spacing(), own); });
    }
    grid.ranks().sum(sums);
    for (std::size_t droplet = 0; droplet < result.size(); ++droplet) {
        const double* const own = &sums[drift_sums * droplet];
        if (own[0] > 0) {
            result[droplet] = {std::pow(own[1] / own[0], 0.25), {own[2] / own[0], own[3] / own[0], own[4] / own[0]}};
        }
    }
    // The forces between droplets read phi as a distance in the films, which are small and strained the most.
    const std::vector<double> in_films = slope_errors_in_films(grid, level_sets);
    for (std::size_t droplet = 0; droplet < result.size(); ++droplet) {
        result[droplet].error = std::max(result[droplet].error, in_films[droplet]);
    }
    return result;
}

void Reinitialization::describe(Description& d) {
    d.role("reinitialization");
    d.choice("when", {"needed", "always"},
             "Whether a droplet is reinitialized only on need, or whenever the stage runs (see 'every').");
    d.parameter<double>("tolerance", 0.02, "The rise in the error of |grad phi| near the interface that makes a need.")
        .above(0);
    d.parameter<double>("distance", 1.9, "The number of cells that a droplet travels before it has a need.").above(0);
    d.updates(fields::level_set, precedence::reinitialization, Reach{3});
}

Reinitialization::Reinitialization(const Setup& setup)
    : always_(setup.parameter<std::string>("when") == "always"), tolerance_(setup.parameter<double>("tolerance")),
      distance_(setup.parameter<double>("distance")), errors_(setup.problem().level_sets), centers_(3 * errors_.size()),
      travels_(errors_.size()) {
    setup.keep("count", count_);
    setup.keep("tested_at", tested_at_);
    setup.keep("errors", errors_);
    setup.keep("centers", centers_);
    setup.keep("travels", travels_);
}

void Reinitialization::start(Step& step) {
    const std::vector<Drift> first = drifts(step.grid(), step.write(fields::level_set));
    for (std::size_t droplet = 0; droplet < first.size(); ++droplet) {
        // A level set that starts as no distance function has a need as soon as anything moves.
        remember(droplet, {0, first[droplet].center}, 0);
    }
}

void Reinitialization::advance(Step& step) {
    LevelSets& level_sets = step.write(fields::level_set);
    if (always_) {
        reinitialize(step.grid(), level_sets, std::vector<bool>(level_sets.count(), true));
        count_ += level_sets.count();
        return;
    }
    const double travel = level_sets.travel() / step.grid().spacing();
    if (travel < tested_at_ + test_interval) {
        return;
    }
    tested_at_ = travel;
    const std::vector<bool> chosen = in_need(step, level_sets);
    if (std::find(chosen.begin(), chosen.end(), true) == chosen.end()) {
        return;
    }
    reinitialize(step.grid(), level_sets, chosen);
    // Corners and thin filaments keep an error that no reinitialization removes, so only a rise from here counts.
    const std::vector<Drift> left = drifts(step.grid(), level_sets);
    for (std::size_t droplet = 0; droplet < chosen.size(); ++droplet) {
        if (chosen[droplet]) {
            remember(droplet, left[droplet], travel);
            ++count_;
        }
    }
}

void Reinitialization::measure(Sample& sample) {
    sample.report_metric("reinitializations", count_ / std::max(sample.problem().level_sets, 1));
}

std::vector<bool> Reinitialization::in_need(const Step& step, const LevelSets& level_sets) const {
    const std::vector<Drift> now = drifts(step.grid(), level_sets);
    std::vector<bool> chosen(now.size());
    for (std::size_t droplet = 0; droplet < now.size(); ++droplet) {
        const Vector& center = now[droplet].center;
        const double* const before = &centers_[3 * droplet];
        // The centre of many droplets in one level set says nothing of how far each has gone.
        const double moved = step.problem().single_level_set
                                 ? tested_at_ - travels_[droplet]
                                 : std::hypot(center[0] - before[0], center[1] - before[1], center[2] - before[2]);
        chosen[droplet] = now[droplet].error > errors_[droplet] + tolerance_ || moved > distance_;
    }
    return chosen;
}

void Reinitialization::remember(std::size_t droplet, const Drift& drift, double travel) {
    errors_[droplet] = drift.error;
    std::copy(drift.center.begin(), drift.center.end(), &centers_[3 * droplet]);
    travels_[droplet] = travel;
}

} // namespace meniscus::numerics
