/// Each rank finds its own pieces. Then all ranks join those that meet at the borders between them, from a list of the
/// cells there.
#include "pieces.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <functional>
#include <map>
#include <unordered_map>

namespace meniscus::tension {
namespace {

using Sets = boost::disjoint_sets_with_storage<>;

void add(const Values& values, Values& sums) {
    std::ranges::transform(values, sums, sums.begin(), std::plus());
}

/// One number for a droplet's cell, which is the same for its periodic images. Negative beyond a wall.
Index key_of(const Grid& grid, int droplet, const Cell& cell) {
    Index key = droplet;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const int count = grid.whole().high[axis];
        if (!grid.periodic(axis) && (cell[axis] < 0 || cell[axis] >= count)) {
            return -1;
        }
        key = key * count + (cell[axis] + 2 * count) % count;
    }
    return key;
}

/// Unites `set(n)` with `set(m)` for all members n and m that are neighbours.
template <class SetOf>
void unite_neighbours(const Grid& grid, const std::vector<Member>& members, Sets& sets, SetOf set) {
    std::unordered_map<Index, std::size_t> seen;
    seen.reserve(members.size());
    for (std::size_t n = 0; n < members.size(); ++n) {
        const auto [droplet, cell, values] = members[n];
        const Index key = key_of(grid, droplet, cell);
        if (const auto [place, is_new] = seen.try_emplace(key, n); key >= 0 && !is_new) {
            sets.union_set(set(n), set(place->second));
            continue;
        }
        const Box around = Box{cell, {cell[0] + 1, cell[1] + 1, cell[2] + 1}}.grown(1, grid.dimension());
        for_each_in(around, [&, droplet = droplet](const Cell& other) {
            const Index next = key_of(grid, droplet, other);
            if (const auto found = seen.find(next); next >= 0 && found != seen.end()) {
                sets.union_set(set(n), set(found->second));
            }
        });
    }
}

/// Whether a cell may be the neighbour of another rank's member.
bool is_on_border(const Grid& grid, const Cell& cell) {
    bool found = false;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        found = found || (grid.split()[axis] > 1 &&
                          (cell[axis] < grid.local().low[axis] + 2 || cell[axis] >= grid.local().high[axis] - 1));
    }
    return found;
}

/// Completes the sums, which stand under the roots of this rank's pieces.
void sum_across_ranks(const Grid& grid, const std::vector<Member>& members, Sets& local, std::vector<Values>& sums) {
    constexpr std::size_t width = 9;
    std::vector<double> records;
    for (std::size_t n = 0; n < members.size(); ++n) {
        if (const Cell& cell = members[n].cell; is_on_border(grid, cell)) {
            const std::size_t root = local.find_set(n);
            const std::array<double, width> record{
                1.0 * members[n].droplet,  1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2], 1.0 * grid.ranks().rank(),
                static_cast<double>(root), sums[root][0], sums[root][1], sums[root][2]};
            records.insert(records.end(), record.begin(), record.end());
        }
    }
    records = grid.ranks().join(records);

    std::vector<Member> border;
    std::vector<std::size_t> piece_of;
    std::map<std::array<double, 2>, std::size_t> pieces;
    std::vector<Values> parts;
    for (const double* r = records.data(); r != records.data() + records.size(); r += width) {
        const auto whole = [r](int n) { return static_cast<int>(r[n]); };
        border.push_back({whole(0), {whole(1), whole(2), whole(3)}, {}});
        const auto [place, is_new] = pieces.try_emplace({r[4], r[5]}, parts.size());
        if (is_new) {
            parts.push_back({r[6], r[7], r[8]});
        }
        piece_of.push_back(place->second);
    }
    Sets joined(parts.size());
    unite_neighbours(grid, border, joined, [&](std::size_t n) { return piece_of[n]; });

    std::vector<Values> totals(parts.size());
    for (std::size_t piece = 0; piece < parts.size(); ++piece) {
        add(parts[piece], totals[joined.find_set(piece)]);
    }
    for (const auto& [owner, piece] : pieces) {
        if (static_cast<int>(owner[0]) == grid.ranks().rank()) {
            sums[static_cast<std::size_t>(owner[1])] = totals[joined.find_set(piece)];
        }
    }
}

} // namespace

void sum_over_pieces(const Grid& grid, std::vector<Member>& members) {
    Sets local(members.size());
    unite_neighbours(grid, members, local, [](std::size_t n) { return n; });
    std::vector<Values> sums(members.size());
    for (std::size_t n = 0; n < members.size(); ++n) {
        add(members[n].values, sums[local.find_set(n)]);
    }
    if (grid.ranks().count() > 1 && grid.ranks().any(!members.empty())) {
        sum_across_ranks(grid, members, local, sums);
    }
    for (std::size_t n = 0; n < members.size(); ++n) {
        members[n].values = sums[local.find_set(n)];
    }
}

} // namespace meniscus::tension
