#include "level_sets/holders.hpp"

#include "level_sets/window.hpp"
#include "mesh/mpi.hpp"

#include <iterator>

namespace meniscus {
namespace {

/// A pair's values, and the parts along one axis that have values for it.
struct Shared {
    std::span<double> values;
    std::vector<int> parts;
};

std::vector<Shared> shared_along(int axis, const ByDroplet<Holders>& holders, std::span<const Pair> pairs,
                                 std::span<double> values) {
    std::vector<Shared> shared;
    const std::size_t width = values.size() / pairs.size();
    for (std::size_t n = 0; n < pairs.size(); ++n) {
        const std::vector<int>& first = holders.at(pairs[n][0]).along(axis);
        if (first.size() > 1) {
            std::vector<int> both;
            std::ranges::set_intersection(first, pairs[n][1] < 0 ? first : holders.at(pairs[n][1]).along(axis),
                                          std::back_inserter(both));
            shared.push_back({values.subspan(n * width, width), std::move(both)});
        }
    }
    return shared;
}

double combined(double a, double b, Reduction reduction) {
    switch (reduction) {
    case Reduction::max:
        return std::max(a, b);
    case Reduction::min:
        return std::min(a, b);
    case Reduction::sum:
        break;
    }
    return a + b;
}

/// Each rank sends its values to the others in its line, and combines them all in the order of the parts.
void reduce_along(const Grid& grid, int axis, const std::vector<Shared>& shared, Reduction reduction) {
    std::vector<std::vector<double>> by_part(static_cast<std::size_t>(grid.split()[axis]));
    for (const auto& [values, parts] : shared) {
        for (const int part : parts) {
            by_part[part].insert(by_part[part].end(), values.begin(), values.end());
        }
    }

    std::vector<Post> posts;
    posts.reserve(by_part.size());
    std::vector<const double*> next(by_part.size());
    for (int part = 0; part < grid.split()[axis]; ++part) {
        Cell place = grid.place();
        place[axis] = part;
        next[part] = by_part[part].data();
        if (place != grid.place() && !by_part[part].empty()) {
            std::vector<double> incoming(by_part[part].size());
            posts.push_back({grid.rank_at(place), tags::droplet_values, tags::droplet_values, std::move(by_part[part]),
                             std::move(incoming)});
            next[part] = posts.back().incoming.data();
        }
    }
    deliver(grid.ranks(), posts);

    for (const auto& [values, parts] : shared) {
        for (const int part : parts) {
            for (double& value : values) {
                value = part == parts.front() ? *next[part] : combined(value, *next[part], reduction);
                ++next[part];
            }
        }
    }
}

} // namespace

Holders::Holders(const Grid& grid, const Box& window) {
    const Cutting cutting(grid, window);
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<int>& parts = parts_[axis];
        std::ranges::transform(cutting.along(axis), std::back_inserter(parts), &Segment::part);
        std::ranges::sort(parts);
        parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
    }
}

bool Holders::include(const Cell& place) const {
    return std::ranges::binary_search(parts_[0], place[0]) && std::ranges::binary_search(parts_[1], place[1]) &&
           std::ranges::binary_search(parts_[2], place[2]);
}

std::vector<Cell> Holders::places() const {
    std::vector<Cell> all;
    for (const int k : parts_[2]) {
        for (const int j : parts_[1]) {
            for (const int i : parts_[0]) {
                all.push_back({i, j, k});
            }
        }
    }
    return all;
}

bool Holders::led_by(const Cell& place) const {
    return include(place) && place == Cell{parts_[0].front(), parts_[1].front(), parts_[2].front()};
}

// Going axis by axis, a droplet that spans P by Q ranks costs each of them P + Q - 2 messages, and not P Q - 1.
void reduce_among_holders(const Grid& grid, const ByDroplet<Holders>& holders, std::span<const Pair> pairs,
                          std::span<double> values, Reduction reduction) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        if (grid.split()[axis] > 1 && !pairs.empty()) {
            reduce_along(grid, axis, shared_along(axis, holders, pairs, values), reduction);
        }
    }
}

} // namespace meniscus
