/// Each rank finds its own pieces. Those that meet at the borders between ranks are then joined through the cells
/// there.
#include "pieces.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/records.hpp>

#include <functional>
#include <set>
#include <unordered_map>

namespace meniscus::tension {
namespace {

void add(const Values& values, double* sums) {
    std::transform(values.begin(), values.end(), sums, sums, std::plus());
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

/// Calls `body(key)` for a member's cell and its neighbours, but not beyond a wall.
template <class Body>
void for_each_key_around(const Grid& grid, const Member& member, Body body) {
    for_each_in(Box{{}, {1, 1, 1}}.shifted(member.cell).grown(1, grid.dimension()), [&](const Cell& cell) {
        if (const Index key = key_of(grid, member.droplet, cell); key >= 0) {
            body(key);
        }
    });
}

void join_neighbours(const Grid& grid, const std::vector<Member>& members, DisjointSets& sets) {
    std::unordered_map<Index, std::size_t> seen;
    seen.reserve(members.size());
    for (std::size_t n = 0; n < members.size(); ++n) {
        const Index own = key_of(grid, members[n].droplet, members[n].cell);
        if (const auto [place, is_new] = seen.try_emplace(own, n); own >= 0 && !is_new) {
            sets.join(n, place->second);
            continue;
        }
        for_each_key_around(grid, members[n], [&](Index key) {
            if (const auto found = seen.find(key); found != seen.end()) {
                sets.join(n, found->second);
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
void sum_across_ranks(const Grid& grid, const std::vector<Member>& members, DisjointSets& local,
                      std::vector<Values>& sums) {
    std::vector<std::size_t> border;
    std::vector<Index> keys;
    for (std::size_t n = 0; n < members.size(); ++n) {
        if (is_on_border(grid, members[n].cell)) {
            border.push_back(n);
            keys.push_back(key_of(grid, members[n].droplet, members[n].cell));
        }
    }
    keys = join_records(grid.ranks(), keys);
    std::ranges::sort(keys);

    // The nodes are each rank's pieces, and all ranks' cells on the borders.
    const auto node_of = [&](std::size_t root) {
        return ConnectedComponents::Node{grid.ranks().rank(), static_cast<Index>(root)};
    };
    std::set<std::size_t> roots;
    std::vector<ConnectedComponents::Edge> edges;
    for (const std::size_t n : border) {
        for_each_key_around(grid, members[n], [&](Index key) {
            if (std::ranges::binary_search(keys, key)) {
                roots.insert(local.root(n));
                edges.push_back({node_of(local.root(n)), {-1, key}});
            }
        });
    }
    const ConnectedComponents pieces(grid.ranks(), std::move(edges));

    constexpr std::size_t width = std::tuple_size_v<Values>;
    std::vector<double> totals(width * pieces.count());
    const auto total_of = [&](std::size_t root) { return &totals[width * pieces.of(node_of(root))]; };
    for (const std::size_t root : roots) {
        add(sums[root], total_of(root));
    }
    grid.ranks().sum(totals);
    for (const std::size_t root : roots) {
        std::copy_n(total_of(root), width, sums[root].begin());
    }
}

} // namespace

void sum_over_pieces(const Grid& grid, std::vector<Member>& members) {
    DisjointSets local(members.size());
    join_neighbours(grid, members, local);
    std::vector<Values> sums(members.size());
    for (std::size_t n = 0; n < members.size(); ++n) {
        add(members[n].values, sums[local.root(n)].data());
    }
    if (grid.ranks().count() > 1 && grid.ranks().any(!members.empty())) {
        sum_across_ranks(grid, members, local, sums);
    }
    for (std::size_t n = 0; n < members.size(); ++n) {
        members[n].values = sums[local.root(n)];
    }
}

} // namespace meniscus::tension
