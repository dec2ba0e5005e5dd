/// The curves are the edges of a graph. Each edge that a spanning tree lacks closes one loop with the tree.
#include "loops.hpp"

#include "../box_tree.hpp"
#include "../effort.hpp"

#include <fmt/format.h>

namespace meniscus::shapes {
namespace {

std::string place_text(const Vector& point) {
    return fmt::format("({:.7g}, {:.7g})", point[0] + 0.0, point[1] + 0.0);
}

Vector halfway(const Chain& chain) {
    return 0.5 * (chain[chain.size() / 2] + chain[(chain.size() - 1) / 2]);
}

/// The end 2 n is the start of chain n, and 2 n + 1 its finish. A node is known by the first end at it.
class CurveGraph {
public:
    CurveGraph(const std::vector<Chain>& chains, double gap)
        : chains_(chains), ends_at_(2 * chains.size()), way_up_(2 * chains.size(), -1), depths_(2 * chains.size(), -1),
          is_used_(chains.size(), true) {
        for (const Chain& chain : chains) {
            ends_.insert(ends_.end(), {chain.front(), chain.back()});
        }
        nodes_ = welded(ends_, gap);
        for (int n = 0; n < std::ssize(chains); ++n) {
            const int from = nodes_[2 * n];
            const int to = nodes_[2 * n + 1];
            // Drawings often hold a line twice.
            const auto is_same = [&](int end) {
                return nodes_[end ^ 1] == to && norm(halfway(chains[end / 2]) - halfway(chains[n])) <= gap;
            };
            effort_.spend(ends_at_[from].size());
            if (from == to) {
                loops_.push_back(chains[n]);
            } else if (std::ranges::none_of(ends_at_[from], is_same)) {
                ends_at_[from].push_back(2 * n);
                ends_at_[to].push_back(2 * n + 1);
                is_used_[n] = false;
            }
        }
    }

    std::vector<Chain> loops() {
        refuse_loose_ends();
        for (int node = 0; node < std::ssize(nodes_); ++node) {
            grow_tree(node);
        }
        for (int n = 0; n < std::ssize(chains_); ++n) {
            if (!is_used_[n] && way_up_[nodes_[2 * n]] != 2 * n && way_up_[nodes_[2 * n + 1]] != 2 * n + 1) {
                close_loop(n);
            }
        }
        if (const auto stray = std::find(is_used_.begin(), is_used_.end(), false); stray != is_used_.end()) {
            const Chain& chain = chains_[stray - is_used_.begin()];
            throw InputError(fmt::format("the curve from {} to {}, in the file's units, is part of no closed outline. "
                                         "Remove it, or name other layers in 'layer'.",
                                         place_text(chain.front()), place_text(chain.back())));
        }
        return std::move(loops_);
    }

private:
    void refuse_loose_ends() const {
        std::vector<Vector> loose;
        for (const std::vector<int>& ends : ends_at_) {
            if (ends.size() == 1) {
                loose.push_back(ends_[ends[0]]);
            }
        }
        if (loose.empty()) {
            return;
        }
        const Vector first = loose[0];
        const auto distance = [&](const Vector& end) { return norm(end - first); };
        const auto nearest = std::ranges::min_element(loose.begin() + 1, loose.end(), {}, distance);
        const std::string gap = nearest == loose.end()
                                    ? "it ends at " + place_text(first)
                                    : fmt::format("it has a gap of {:.3g} between {} and {}", distance(*nearest),
                                                  place_text(first), place_text(*nearest));
        throw InputError(fmt::format("an outline is open: {}, in the file's units. The drawing has {} loose end(s). "
                                     "Join them, or name other layers in 'layer'.",
                                     gap, loose.size()));
    }

    void grow_tree(int root) {
        if (depths_[root] >= 0) {
            return;
        }
        depths_[root] = 0;
        std::vector<int> queue{root};
        for (std::size_t n = 0; n < queue.size(); ++n) {
            for (const int end : ends_at_[queue[n]]) {
                if (const int next = nodes_[end ^ 1]; depths_[next] < 0) {
                    depths_[next] = depths_[queue[n]] + 1;
                    way_up_[next] = end ^ 1;
                    queue.push_back(next);
                }
            }
        }
    }

    /// Adds a chain to a path, from one of its ends, and returns the node at the other.
    int walk(int end, Chain& path) {
        const Chain& chain = chains_[end / 2];
        effort_.spend(100 * chain.size());
        is_used_[end / 2] = true;
        path.push_back(ends_[nodes_[end]]);
        if (end % 2 == 0) {
            path.insert(path.end(), chain.begin() + 1, chain.end() - 1);
        } else {
            path.insert(path.end(), chain.rbegin() + 1, chain.rend() - 1);
        }
        return nodes_[end ^ 1];
    }

    /// Climbs the tree from both ends of a chain until the two ways meet.
    void close_loop(int chain) {
        std::array<Chain, 2> paths;
        std::array at{walk(2 * chain, paths[0]), nodes_[2 * chain]};
        while (at[0] != at[1]) {
            const int lower = depths_[at[0]] >= depths_[at[1]] ? 0 : 1;
            at[lower] = walk(way_up_[at[lower]], paths[lower]);
        }
        paths[0].push_back(ends_[at[0]]);
        paths[0].insert(paths[0].end(), paths[1].rbegin(), paths[1].rend());
        loops_.push_back(std::move(paths[0]));
    }

    const std::vector<Chain>& chains_;
    std::vector<Vector> ends_;
    std::vector<int> nodes_;
    std::vector<std::vector<int>> ends_at_;
    /// For each node, the end at it of the chain that leads to the tree's root.
    std::vector<int> way_up_;
    std::vector<int> depths_;
    std::vector<bool> is_used_;
    std::vector<Chain> loops_;
    Effort effort_;
};

} // namespace

std::vector<Chain> closed_loops(const std::vector<Chain>& chains, double gap) {
    return CurveGraph(chains, gap).loops();
}

} // namespace meniscus::shapes
