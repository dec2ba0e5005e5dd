#include "level_sets/halo_plan.hpp"

#include <map>

namespace meniscus {
namespace {

/// Along one axis: a segment that, moved by whole periods, lies under part of another's halo or cells.
struct Source {
    int segment;
    int shift;
};

std::vector<Source> sources_along(const Grid& grid, const Cutting& cutting, int axis, int target, int width) {
    const std::vector<Segment>& segments = cutting.along(axis);
    const bool real_axis = axis < grid.dimension();
    const int reach = real_axis ? width : 0;
    const int period = grid.whole().high[axis];
    const int images = real_axis && grid.periodic(axis) ? (width + period - 1) / period : 0;
    std::vector<Source> sources;
    for (int n = 0; n < static_cast<int>(segments.size()); ++n) {
        for (int shift = -images * period; shift <= images * period; shift += period) {
            if (segments[n].low + shift < segments[target].high + reach &&
                segments[n].high + shift > segments[target].low - reach) {
                sources.push_back({n, shift});
            }
        }
    }
    return sources;
}

} // namespace

void copy_cells(const ScalarField& source, const Box& from, ScalarField& target, const Cell& to) {
    const Index next_source = source.layout().strides()[2];
    const Index next_target = target.layout().strides()[2];
    for_each_row(from, [&](const Cell& first, int length) {
        const double* const row = &source.at(first);
        double* const there = &target.at({to[0], to[1] + first[1] - from.low[1], to[2] + first[2] - from.low[2]});
        // A halo's rows are short, far apart and seldom in cache, so those of the next plane are fetched meanwhile.
        if (first[2] + 1 < from.high[2]) {
            for (int i = 0; i < length + lanes - 1; i += lanes) {
                __builtin_prefetch(row + next_source + std::min(i, length - 1));
                __builtin_prefetch(there + next_target + std::min(i, length - 1), 1);
            }
        }
        std::copy_n(row, length, there);
    });
}

PatchHaloPlan::PatchHaloPlan(const Grid& grid, std::span<const Patch> batch, const ByDroplet<Window>& windows,
                             int width, bool halved)
    : grid_(&grid), width_(width) {
    for (std::size_t n = 0; n < batch.size(); ++n) {
        const Window& window = windows.at(batch[n].droplet);
        if (n == 0 || batch[n].droplet != batch[n - 1].droplet) {
            plan_droplet(Cutting(grid, window.box, halved), n);
        }
        plan_walls(batch[n], n);
        windows_.push_back(window);
    }
}

// Both ends of a message walk the droplets, and the pieces of each, in the same order, so they agree on its contents.
void PatchHaloPlan::plan_droplet(const Cutting& cutting, std::size_t first_patch) {
    std::map<Cell, std::size_t> mine;
    for_each_in(cutting.pieces(), [&](const Cell& piece) {
        if (cutting.place(piece) == grid_->place()) {
            mine.emplace(piece, first_patch + mine.size());
        }
    });

    for_each_in(cutting.pieces(), [&](const Cell& target) {
        const Box wanted = cutting.box(target).grown(width_, grid_->dimension());
        std::array<std::vector<Source>, 3> sources;
        Box choices;
        for (int axis = 0; axis < 3; ++axis) {
            sources[axis] = sources_along(*grid_, cutting, axis, target[axis], width_);
            choices.high[axis] = static_cast<int>(sources[axis].size());
        }
        for_each_in(choices, [&](const Cell& choice) {
            Cell source{};
            Cell shift{};
            for (int axis = 0; axis < 3; ++axis) {
                source[axis] = sources[axis][choice[axis]].segment;
                shift[axis] = sources[axis][choice[axis]].shift;
            }
            if (source == target && shift == Cell{}) {
                return;
            }
            const Box to = intersection(wanted, cutting.box(source).shifted(shift));
            const Box from = to.shifted({-shift[0], -shift[1], -shift[2]});
            if (mine.contains(source) && mine.contains(target)) {
                copies_.push_back({{mine.at(source), from}, {mine.at(target), to}});
            } else if (mine.contains(source)) {
                traffic_with(grid_->rank_at(cutting.place(target))).sent.push_back({mine.at(source), from});
            } else if (mine.contains(target)) {
                traffic_with(grid_->rank_at(cutting.place(source))).received.push_back({mine.at(target), to});
            }
        });
    });
}

void PatchHaloPlan::plan_walls(const Patch& patch, std::size_t position) {
    const Box reached = patch.box().grown(width_, grid_->dimension());
    for (int axis = 0; axis < grid_->dimension(); ++axis) {
        const int count = grid_->whole().high[axis];
        for (int end = 0; end < 2 && !grid_->periodic(axis); ++end) {
            if (end == 0 ? reached.low[axis] < 0 : reached.high[axis] > count) {
                ghosts_.push_back({position, axis, end});
            }
        }
    }
}

PatchHaloPlan::Traffic& PatchHaloPlan::traffic_with(int rank) {
    const auto post = std::ranges::find(posts_, rank, &Post::rank);
    if (post != posts_.end()) {
        return traffic_[static_cast<std::size_t>(post - posts_.begin())];
    }
    posts_.push_back({rank, tags::patch_halos, tags::patch_halos, {}, {}});
    return traffic_.emplace_back();
}

void PatchHaloPlan::fill_solids(std::span<Patch> batch, const WallConditions& walls, double band) {
    for (std::size_t n = 0; n < batch.size(); ++n) {
        walls.cover_inlets(windows_[n], batch[n]);
    }
    if (!walls.has_solids()) {
        return;
    }
    const auto phi = [batch](std::size_t n) -> ScalarField& { return batch[n].phi; };
    copy(phi, phi);
    for (std::size_t n = 0; n < batch.size(); ++n) {
        if (n == solid_fillers_.size()) {
            solid_fillers_.push_back(walls.plan_solids(windows_[n], batch[n]));
        }
        solid_fillers_[n](batch[n].phi, band);
    }
}

void PatchHaloPlan::run(std::span<const Patch> batch, const Targets& targets, const WallConditions& walls,
                        double band) {
    copy([batch](std::size_t n) -> const ScalarField& { return batch[n].phi; }, targets);
    for (const auto& [patch, axis, end] : ghosts_) {
        walls.fill_side(windows_[patch], 2 * axis + end, width_, band, targets(patch));
    }
}

void PatchHaloPlan::copy(const std::function<const ScalarField&(std::size_t)>& sources, const Targets& targets) {
    for (std::size_t n = 0; n < posts_.size(); ++n) {
        std::vector<double>& outgoing = posts_[n].outgoing;
        outgoing.clear();
        for (const Region& region : traffic_[n].sent) {
            const ScalarField& source = sources(region.patch);
            for_each_row(region.cells, [&](const Cell& first, int length) {
                const double* row = &source.at(first);
                outgoing.insert(outgoing.end(), row, row + length);
            });
        }
        Index expected = 0;
        for (const Region& region : traffic_[n].received) {
            expected += region.cells.cells();
        }
        posts_[n].incoming.resize(static_cast<std::size_t>(expected));
    }
    deliver(grid_->ranks(), posts_);
    for (std::size_t n = 0; n < posts_.size(); ++n) {
        const double* next = posts_[n].incoming.data();
        for (const Region& region : traffic_[n].received) {
            ScalarField& target = targets(region.patch);
            for_each_row(region.cells, [&](const Cell& first, int length) {
                std::copy_n(next, length, &target.at(first));
                next += length;
            });
        }
    }

    for (const Copy& copy : copies_) {
        copy_cells(sources(copy.from.patch), copy.from.cells, targets(copy.to.patch), copy.to.cells.low);
    }
}

void PatchHaloPlan::mirror(const Targets& arrays) {
    copy(arrays, arrays);
    for (const auto& [patch, axis, end] : ghosts_) {
        ScalarField& values = arrays(patch);
        const Box reached = values.layout().box().grown(width_, grid_->dimension());
        const int count = grid_->whole().high[axis];
        for (int layer = 0; layer < (end == 0 ? -reached.low[axis] : reached.high[axis] - count); ++layer) {
            const int depth = std::min(layer, count - 1);
            copy_cells(values, reached.layer(axis, end == 0 ? depth : count - 1 - depth), values,
                       reached.layer(axis, end == 0 ? -1 - layer : count + layer).low);
        }
    }
}

} // namespace meniscus
