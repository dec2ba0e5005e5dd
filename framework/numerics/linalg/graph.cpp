#include "graph.hpp"

#include <meniscus/connected_components.hpp>

#include <map>
#include <numeric>

namespace meniscus::linalg::detail {

Graph::Graph(const Ranks& owners, std::vector<Cell> node_places, const std::vector<Entry>& entries)
    : ranks(owners), places(std::move(node_places)), starts(places.size() + 1), weights(entries.size()),
      shifts(places.size()) {
    std::map<std::array<int, 2>, int> ghosts;
    std::map<int, std::vector<int>> sent;
    for (const Entry& entry : entries) {
        ++starts[entry.node + 1];
        if (entry.rank != ranks.rank()) {
            ghosts[{entry.rank, entry.target}] = 0;
            std::vector<int>& own = sent[entry.rank];
            if (own.empty() || own.back() != entry.node) {
                own.push_back(entry.node);
            }
        }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (auto& [name, number] : ghosts) {
        number = nodes() + static_cast<int>(ghost_ranks.size());
        ghost_ranks.push_back(name[0]);
        if (peers.empty() || peers.back().rank != name[0]) {
            peers.push_back({name[0], std::move(sent[name[0]]), number, 0});
        }
        ++peers.back().ghosts;
    }
    targets.reserve(entries.size());
    for (const Entry& entry : entries) {
        targets.push_back(entry.rank == ranks.rank() ? entry.target : ghosts.at({entry.rank, entry.target}));
    }
}

double Graph::diagonal(int node) const {
    return std::accumulate(weights.begin() + starts[node], weights.begin() + starts[node + 1], shifts[node]);
}

void Graph::exchange(std::vector<double>& values) const {
    std::vector<Ranks::Swap> swaps;
    for (const Peer& peer : peers) {
        Ranks::Swap& swap =
            swaps.emplace_back(Ranks::Swap{peer.rank, {}, std::span(values).subspan(peer.first_ghost, peer.ghosts)});
        std::ranges::transform(peer.sent, std::back_inserter(swap.outgoing), [&](int node) { return values[node]; });
    }
    ranks.swap(swaps);
}

Coarsening::Coarsening(const Graph& fine, const std::function<bool(double)>& gathers) : coarse(merge(fine)) {
    if (fine.ranks.count() > 1 && gathers(fine.ranks.sum(coarse.nodes()))) {
        gather(fine.ranks);
    }
}

Graph Coarsening::merge(const Graph& fine) {
    const int count = fine.nodes();
    const auto block = [&](int node) {
        const Cell& place = fine.places[node];
        return Cell{place[0] / 2, place[1] / 2, place[2] / 2};
    };
    const auto for_each_entry = [&](auto body) {
        for (int node = 0; node < count; ++node) {
            for (int entry = fine.starts[node]; entry < fine.starts[node + 1]; ++entry) {
                body(node, entry, fine.targets[entry]);
            }
        }
    };
    DisjointSets sets(static_cast<std::size_t>(count));
    for_each_entry([&](int node, int, int target) {
        if (target < node && block(target) == block(node)) {
            sets.join(node, target);
        }
    });
    std::vector<Cell> places;
    parents = sets.labels();
    for (int node = 0; node < count; ++node) {
        if (parents[node] == std::ssize(places)) {
            places.push_back(block(node));
        }
    }
    std::vector<double> numbers(parents.begin(), parents.end());
    numbers.resize(parents.size() + fine.ghost_ranks.size());
    fine.exchange(numbers);

    const auto coarse_entry = [&](int node, int target) {
        return Graph::Entry{parents[node], target < count ? fine.ranks.rank() : fine.ghost_ranks[target - count],
                            static_cast<int>(numbers[target])};
    };
    const auto is_inner = [&](int node, int target) { return target < count && parents[target] == parents[node]; };
    std::vector<Graph::Entry> all;
    for_each_entry([&](int node, int, int target) {
        if (!is_inner(node, target)) {
            all.push_back(coarse_entry(node, target));
        }
    });
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    Graph merged(fine.ranks, std::move(places), all);
    for_each_entry([&](int node, int, int target) {
        const auto own = all.begin() + merged.starts[parents[node]];
        entries.push_back(is_inner(node, target)
                              ? -1
                              : static_cast<int>(std::find(own, all.end(), coarse_entry(node, target)) - all.begin()));
    });
    return merged;
}

// The ranks' nodes and entries follow one another, so this rank's keep their order.
void Coarsening::gather(const Ranks& ranks) {
    const std::vector<double> counts = ranks.join(std::array{1.0 * coarse.nodes(), 1.0 * coarse.starts.back()});
    std::array<int, 2> before{};
    for (std::size_t n = 0; n < 2 * static_cast<std::size_t>(ranks.rank()); ++n) {
        before[n % 2] += static_cast<int>(counts[n]);
    }
    std::vector<double> numbers(coarse.places.size() + coarse.ghost_ranks.size());
    std::iota(numbers.begin(), numbers.end(), before[0]);
    coarse.exchange(numbers);
    std::vector<double> own_places;
    std::vector<double> own_entries;
    for (int node = 0; node < coarse.nodes(); ++node) {
        own_places.insert(own_places.end(), coarse.places[node].begin(), coarse.places[node].end());
        for (int entry = coarse.starts[node]; entry < coarse.starts[node + 1]; ++entry) {
            own_entries.insert(own_entries.end(), {numbers[node], numbers[coarse.targets[entry]]});
        }
    }
    std::vector<Cell> places;
    std::vector<Graph::Entry> all;
    numbers = ranks.join(own_places);
    const auto whole = [&](std::size_t n) { return static_cast<int>(numbers[n]); };
    for (std::size_t n = 0; n < numbers.size(); n += 3) {
        places.push_back({whole(n), whole(n + 1), whole(n + 2)});
    }
    numbers = ranks.join(own_entries);
    for (std::size_t n = 0; n < numbers.size(); n += 2) {
        all.push_back({whole(n), 0, whole(n + 1)});
    }
    coarse = Graph(Ranks(), std::move(places), all);
    std::ranges::for_each(parents, [&](int& parent) { parent += before[0]; });
    std::ranges::for_each(entries, [&](int& entry) { entry += entry < 0 ? 0 : before[1]; });
}

} // namespace meniscus::linalg::detail
