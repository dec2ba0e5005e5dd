#include "graph.hpp"

#include <meniscus/connected_components.hpp>

#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace meniscus::numerics::detail {

Graph::Graph(const Ranks& owners, std::vector<Cell> node_places, const std::vector<Entry>& entries)
    : ranks(owners), places(std::move(node_places)), starts(places.size() + 1), links(entries.size()),
      leaks(places.size()) {
    std::map<std::array<int, 2>, int> ghosts;
    std::map<int, std::vector<int>> sent;
    for (const Entry& entry : entries) {
        ++starts[entry.node + 1];
        if (entry.rank != ranks.rank()) {
            ghosts[{entry.rank, entry.target}] = 0;
            std::vector<int>& own = sent[entry.rank];
            own.empty() || own.back() != entry.node ? own.push_back(entry.node) : void();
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
    std::vector<double> numbers(fine.places.size() + fine.ghost_ranks.size(), -1);
    for (int node = 0; node < count; ++node) {
        double& number = numbers[sets.root(node)];
        if (number < 0) {
            number = static_cast<double>(places.size());
            places.push_back(block(node));
        }
        parents.push_back(static_cast<int>(numbers[node] = number));
    }
    fine.exchange(numbers);

    const auto coarse_entry = [&](int node, int target) {
        return Graph::Entry{parents[node], target < count ? fine.ranks.rank() : fine.ghost_ranks[target - count],
                            static_cast<int>(numbers[target])};
    };
    const auto is_inner = [&](int node, int target) { return target < count && parents[target] == parents[node]; };
    std::vector<Graph::Entry> all;
    for_each_entry([&](int node, int, int target) {
        is_inner(node, target) ? void() : all.push_back(coarse_entry(node, target));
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

// Cuthill and McKee's order, reversed.
Cholesky::Cholesky(const Graph& graph) : position_(graph.places.size(), -1), work_(graph.places.size()) {
    for (int root = 0; root < graph.nodes(); ++root) {
        const std::size_t begin = order_.size();
        const auto visit = [&](int node) { std::exchange(position_[node], 0) < 0 ? order_.push_back(node) : void(); };
        visit(root);
        for (std::size_t next = begin; next < order_.size(); ++next) {
            std::for_each(graph.targets.begin() + graph.starts[order_[next]],
                          graph.targets.begin() + graph.starts[order_[next] + 1], visit);
        }
        std::reverse(order_.begin() + static_cast<Index>(begin), order_.end());
        order_.size() > begin ? ends_.push_back(static_cast<int>(order_.size())) : void();
    }
    for (int n = 0; n < graph.nodes(); ++n) {
        position_[order_[n]] = n;
    }
    // The rows begin after a gap, so that `row` points into the array.
    std::size_t size = order_.size();
    for (const int node : order_) {
        int first = position_[node];
        for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
            first = std::min(first, position_[graph.targets[entry]]);
        }
        first_.push_back(first);
        offsets_.push_back(std::exchange(size, size + static_cast<std::size_t>(position_[node] - first) + 1));
    }
    factors_.resize(size);
}

void Cholesky::factor(const Graph& graph) {
    std::ranges::fill(factors_, 0);
    int begin = 0;
    for (const int end : ends_) {
        double leak = 0;
        int strongest = begin;
        for (int n = begin; n < end; ++n) {
            const int node = order_[n];
            leak += row(n)[n] = graph.leaks[node];
            for (int entry = graph.starts[node]; entry < graph.starts[node + 1]; ++entry) {
                const int column = position_[graph.targets[entry]];
                row(n)[n] += graph.links[entry];
                row(n)[std::min(column, n)] -= column < n ? graph.links[entry] : 0;
            }
            strongest = row(n)[n] > row(strongest)[strongest] ? n : strongest;
        }
        row(strongest)[strongest] *= leak > 0 ? 1 : 2;
        begin = end;
    }
    for (int n = 0; n < std::ssize(order_); ++n) {
        double* const own = row(n);
        for (int m = first_[n]; m <= n; ++m) {
            const int from = std::max(first_[n], first_[m]);
            const double rest = own[m] - std::transform_reduce(own + from, own + m, row(m) + from, 0.0);
            own[m] = m < n ? rest * row(m)[m] : (rest > 0 ? 1 / std::sqrt(rest) : 0);
        }
    }
}

void Cholesky::solve(const std::vector<double>& b, std::vector<double>& x) {
    const auto count = static_cast<int>(order_.size());
    double* const y = work_.data();
    for (int n = 0; n < count; ++n) {
        y[n] = (b[order_[n]] - std::transform_reduce(y + first_[n], y + n, row(n) + first_[n], 0.0)) * row(n)[n];
    }
    for (int n = count - 1; n >= 0; --n) {
        const double* const own = row(n);
        const double value = x[order_[n]] = y[n] * own[n];
        for (int m = first_[n]; m < n; ++m) {
            y[m] -= own[m] * value;
        }
    }
}

} // namespace meniscus::numerics::detail
