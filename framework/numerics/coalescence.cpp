#include <meniscus/numerics/coalescence.hpp>

#include <meniscus/droplet_changes.hpp>
#include <meniscus/numerics/films.hpp>
#include <meniscus/numerics/geometry.hpp>
#include <meniscus/numerics/moments.hpp>
#include <meniscus/numerics/wetting.hpp>
#include <meniscus/records.hpp>

#include <set>

namespace meniscus::numerics {
namespace {

/// In place of the beginning of a contact, for pieces that are still parting.
constexpr double parting = -1;

/// In cells beyond `gap`: where pieces have parted, and how far the films are measured.
constexpr double parted_margin = 1;
constexpr double measured_margin = 1.25;

Pair ordered(int a, int b) {
    return {std::min(a, b), std::max(a, b)};
}

/// Those of the droplets in the films that are thinner than `limit`.
ByDroplet<double> volumes_in_contact(const Grid& grid, const LevelSets& level_sets, const Films& films,
                                     const std::vector<double>& gaps, double limit) {
    // A holder of one droplet need not hold the other, and so may not know of their film.
    ByDroplet<double> wanted;
    for (std::size_t film = 0; film < gaps.size(); ++film) {
        for (const int droplet : films.pairs()[film]) {
            wanted[droplet] += gaps[film] < limit ? 1 : 0;
        }
    }
    level_sets.reduce(wanted);
    ByDroplet<double> volumes;
    for (const Patch& patch : level_sets.patches()) {
        volumes[patch.droplet] +=
            wanted.at(patch.droplet) > 0 ? cut_patch(grid, patch).fraction * grid.cell_volume() : 0;
    }
    level_sets.reduce(volumes);
    return volumes;
}

} // namespace

/// What a rank tells all others of a film.
struct Coalescence::News {
    enum class Change { begins, ends, merges };

    Change change;
    Pair droplets;
    double gap;
    std::array<double, 2> volumes;
    /// The low corner of the first droplet.
    Cell place;
};

void Coalescence::describe(Description& d) {
    d.role("coalescence").passive().changes_droplets().knows_devices();
    d.parameter("gap", 0.0, "Two droplets are in contact while their gap is under this; 0 stands for one cell.")
        .at_least(0);
    d.updates(fields::level_set, precedence::coalescence, Reach{2});
}

Coalescence::Coalescence(const Setup& setup) : gap_(setup.parameter<double>("gap")), h_(setup.grid().spacing()) {
    // The margin keeps round-off from deciding about droplets that were placed exactly this far apart.
    gap_ = (gap_ > 0 ? gap_ : h_) - 1e-6 * h_;
    setup.require_distance(gap_ + 2 * h_);
    setup.keep("contacts", stored_);
}

void Coalescence::start(Step& step) {
    LevelSets& level_sets = step.write(fields::level_set);
    note_volumes(level_sets, volumes(step.grid(), level_sets));
}

std::map<Pair, double>& Coalescence::beginnings() {
    if (!beginnings_) {
        beginnings_.emplace();
        for (std::size_t n = 0; n < stored_.size(); n += 3) {
            (*beginnings_)[{static_cast<int>(stored_[n]), static_cast<int>(stored_[n + 1])}] = stored_[n + 2];
        }
    }
    return *beginnings_;
}

void Coalescence::store() {
    const std::map<Pair, double>& all = beginnings();
    stored_.clear();
    for (const auto& [pair, time] : all) {
        stored_.insert(stored_.end(), {1.0 * pair[0], 1.0 * pair[1], time});
    }
}

auto Coalescence::watch_films(const Step& step, const LevelSets& level_sets) -> std::vector<News> {
    const Grid& grid = step.grid();
    const double cap = gap_ + measured_margin * h_;
    const Films films(grid, level_sets, {.gap = cap, .distance = 0.5 * cap + 1.5 * h_});
    const std::vector<double> gaps = films.gaps(cap);
    const ByDroplet<double> sizes = volumes_in_contact(grid, level_sets, films, gaps, gap_);
    const auto diameter = [&](int droplet) {
        return equivalent_diameter(sizes.at(droplet) * mirror_images(grid, level_sets, droplet), grid.dimension());
    };

    using Change = News::Change;
    std::vector<News> told;
    for (std::size_t film = 0; film < gaps.size(); ++film) {
        const Pair pair = films.pairs()[film];
        const double gap = gaps[film];
        const auto tell = [&](Change change) {
            told.push_back({change, pair, gap, {sizes.at(pair[0]), sizes.at(pair[1])}, level_sets.bounds(pair[0]).low});
        };
        const auto found = beginnings().find(pair);
        const bool is_known = found != beginnings().end();
        const double since = is_known ? found->second : step.time();
        if (is_known && gap >= gap_ + (since == parting ? parted_margin * h_ : 0)) {
            tell(Change::ends);
        } else if (gap < gap_ && since != parting) {
            if (!is_known) {
                tell(Change::begins);
            }
            if (merges(step, {pair, gap, step.time() - since, {diameter(pair[0]), diameter(pair[1])}})) {
                tell(Change::merges);
            }
        }
    }
    return told;
}

void Coalescence::advance(Step& step) {
    const std::vector<News> all = join_records(step.grid().ranks(), watch_films(step, step.write(fields::level_set)));
    if (all.empty()) {
        return;
    }
    std::vector<News> due;
    for (const News& news : all) {
        if (news.change == News::Change::merges) {
            due.push_back(news);
        } else if (news.change == News::Change::begins) {
            beginnings()[news.droplets] = step.time();
        } else {
            beginnings().erase(news.droplets);
        }
    }
    store();
    if (!due.empty()) {
        merge(step, std::move(due));
    }
}

// phi_m + phi_n is the film's thickness, so the bridge fills the film where that is within a cell of the least. The
// volume correction takes back what it adds. A droplet with a second merger due has that in the next step.
void Coalescence::merge(Step& step, std::vector<News> due) const {
    std::ranges::sort(due, {}, [](const News& news) { return std::pair(news.place, news.droplets); });
    std::vector<Merger> mergers;
    std::set<int> busy;
    for (const News& news : due) {
        if (!busy.contains(news.droplets[0]) && !busy.contains(news.droplets[1])) {
            busy.insert(news.droplets.begin(), news.droplets.end());
            const auto bridged = [width = std::max(news.gap, 0.0) + h_](double m, double n) {
                return std::min({m, n, m + n - width});
            };
            mergers.push_back({news.droplets, news.volumes, bridged});
        }
    }
    join_droplets(step.write(fields::level_set), mergers);
}

// A piece is parting from its parent, and from all that its parent is. A merged droplet has the contacts of both.
void Coalescence::on_event(const Event& event) {
    const bool is_split = event.kind == Event::Kind::split;
    const bool is_merge = event.kind == Event::Kind::merge;
    const int old = is_split || is_merge ? event.other : event.droplet;
    std::map<Pair, double> passed_on;
    for (const auto& [pair, since] : beginnings()) {
        const int partner = pair[0] == old ? pair[1] : pair[0];
        if (std::ranges::count(pair, old) > 0 && partner != event.droplet && (is_split ? since == parting : is_merge)) {
            passed_on[ordered(event.droplet, partner)] = since;
        }
    }
    if (is_split) {
        passed_on[ordered(event.droplet, old)] = parting;
    } else {
        std::erase_if(beginnings(), [old](const auto& entry) { return std::ranges::count(entry.first, old) > 0; });
    }
    // Of two contacts with one partner the older holds, and either holds over parting.
    for (const auto& [pair, since] : passed_on) {
        double& own = beginnings().try_emplace(pair, since).first->second;
        own = std::min(own, since) == parting ? std::max(own, since) : std::min(own, since);
    }
    store();
}

} // namespace meniscus::numerics
