/// The chains are the edges of a graph, whose nodes are their ends. Gaps become edges too, so no line is ever lost,
/// however short.
#include "lines.hpp"

#include "fill.hpp"

#include <meniscus/connected_components.hpp>
#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <map>

namespace meniscus::shapes {
namespace {

std::string place_text(const Vector& point) {
    return fmt::format("({:.7g}, {:.7g})", point[0] + 0.0, point[1] + 0.0);
}

Vector halfway(const Chain& chain) {
    return 0.5 * (chain[chain.size() / 2] + chain[(chain.size() - 1) / 2]);
}

struct Node {
    Vector point;
    std::vector<int> edges{};
};

struct Link {
    Chain chain;
    std::array<int, 2> nodes;
    /// How often the file draws it.
    int copies = 1;
    bool is_bridge = false;
};

class LineGraph {
public:
    LineGraph(std::vector<Chain> chains, const Bounds& box, const Request& request) : request_(request), box_(box) {
        std::map<Vector, int> numbers;
        const auto node_at = [&](const Vector& point) {
            const auto [entry, is_new] = numbers.try_emplace(point, nodes_.size());
            if (is_new) {
                nodes_.push_back({point});
            }
            return entry->second;
        };
        std::map<std::tuple<int, int, Vector>, int> drawn;
        for (Chain& chain : chains) {
            const std::array ends{node_at(chain.front()), node_at(chain.back())};
            const auto [entry, is_new] = drawn.try_emplace(
                {std::min(ends[0], ends[1]), std::max(ends[0], ends[1]), halfway(chain)}, edges_.size());
            if (!is_new) {
                ++edges_[entry->second].copies;
            } else if (bounds_of(chain).longest() > 0) {
                add({std::move(chain), ends});
            } else {
                drawn.erase(entry);
            }
        }
        pair_loose_ends(request.gap(), [](const Vector&) { return true; });
        attach_loose_ends();
        // No channel or wall is under a cell wide, so such a gap is a slip of the pen.
        pair_loose_ends(request.spacing, [&](const Vector& end) { return !box_.meets({end, end}); });
        close_beyond_sides();
    }

    Polygons outlines(Remarks& remarks) {
        DisjointSets joined(edges_.size());
        for (const Node& node : nodes_) {
            std::ranges::for_each(node.edges, [&](int edge) { joined.join(edge, node.edges[0]); });
        }
        std::ranges::for_each(attached_, [&](const auto& edges) { joined.join(edges[0], edges[1]); });
        for (const std::vector<int>& edges : joined.groups()) {
            const auto runs_on = [&](int edge) { return degree_at(edge, 0) == 2 && degree_at(edge, 1) == 2; };
            if (std::ranges::all_of(edges, runs_on)) {
                std::ranges::copy(inside_of({Paint::outline, {loop_from(edges[0])}}, request_.hairline()),
                                  std::back_inserter(outlines_));
            } else {
                add_network(edges);
            }
        }
        if (!open_outside_.empty()) {
            remarks.warnings.push_back(
                fmt::format("it has {} gap(s) or stray line(s) outside the box, the first near {}, in the file's "
                            "units. The gaps are closed by straight lines, and the rest is left out.",
                            open_outside_.size(), place_text(open_outside_[0])));
        }
        return std::move(outlines_);
    }

private:
    void add(Link edge) {
        for (const int node : edge.nodes) {
            nodes_[node].edges.push_back(static_cast<int>(edges_.size()));
        }
        edges_.push_back(std::move(edge));
    }

    void bridge(int from, int to) { add({{nodes_[from].point, nodes_[to].point}, {from, to}, 1, true}); }

    [[nodiscard]] std::size_t degree_at(int edge, int end) const {
        return nodes_[edges_[edge].nodes[end]].edges.size();
    }
    [[nodiscard]] int other_node(int edge, int node) const {
        return edges_[edge].nodes[edges_[edge].nodes[0] == node ? 1 : 0];
    }
    [[nodiscard]] int next_edge(int node, int edge) const {
        return nodes_[node].edges[nodes_[node].edges[0] == edge ? 1 : 0];
    }
    [[nodiscard]] bool is_loose(int node) const { return nodes_[node].edges.size() == 1; }

    /// The nearest pairs come first, so a short line joins its neighbours and not itself.
    template <class Test>
    void pair_loose_ends(double widest, Test may_join) {
        std::vector<int> loose;
        std::vector<Bounds> boxes;
        for (int node = 0; node < std::ssize(nodes_); ++node) {
            if (const Vector& point = nodes_[node].point; is_loose(node) && may_join(point)) {
                loose.push_back(node);
                boxes.push_back({point, point});
            }
        }
        std::vector<std::tuple<double, int, int>> gaps;
        const auto neighbours = earlier_neighbours(boxes, widest);
        for (std::size_t n = 0; n < loose.size(); ++n) {
            for (const int other : neighbours[n]) {
                const double gap = norm(boxes[n].low - boxes[other].low);
                const int edge = nodes_[loose[n]].edges[0];
                const bool is_one_line =
                    edge == nodes_[loose[other]].edges[0] && bounds_of(edges_[edge].chain).longest() <= 2 * gap;
                if (gap <= widest && !is_one_line) {
                    gaps.emplace_back(gap, loose[n], loose[other]);
                }
            }
        }
        std::ranges::sort(gaps);
        for (const auto& [gap, from, to] : gaps) {
            if (is_loose(from) && is_loose(to)) {
                bridge(from, to);
                if (gap > request_.gap()) {
                    open_outside_.push_back(nodes_[from].point);
                }
            }
        }
    }

    /// An end that is left may lie on another line, or on its own. Its bridge goes a little past, so as to cross it.
    void attach_loose_ends() {
        if (std::ranges::none_of(nodes_, [](const Node& node) { return node.edges.size() == 1; })) {
            return;
        }
        std::vector<std::array<int, 2>> segments;
        std::vector<Bounds> boxes;
        for (int edge = 0; edge < std::ssize(edges_); ++edge) {
            const Chain& chain = edges_[edge].chain;
            for (int n = 1; n < std::ssize(chain); ++n) {
                segments.push_back({edge, n});
                boxes.push_back(bounds_of(std::array{chain[n - 1], chain[n]}));
            }
        }
        BoxIndex index(boxes);
        for (int node = 0, count = static_cast<int>(nodes_.size()); node < count; ++node) {
            const Vector end = nodes_[node].point;
            double least = request_.gap();
            std::optional<std::pair<int, Chain>> target;
            for (const int found : is_loose(node) ? index.meeting(Bounds{end, end}.grown(least)) : std::vector<int>{}) {
                const auto [edge, n] = segments[found];
                const Chain& chain = edges_[edge].chain;
                const Vector foot = nearest_on_segment(chain[n - 1], chain[n], end);
                const bool is_beside = edge == nodes_[node].edges[0] && (chain[n - 1] == end || chain[n] == end);
                if (!is_beside && norm(foot - end) <= least && chain[n - 1] != chain[n]) {
                    least = norm(foot - end);
                    const Vector across =
                        1e-6 * request_.gap() / norm(chain[n] - chain[n - 1]) * left_of(chain[n] - chain[n - 1]);
                    target = {edge, {end, foot, foot + across, foot - across}};
                }
            }
            if (target) {
                attached_.push_back({target->first, static_cast<int>(edges_.size())});
                nodes_.push_back({target->second.back()});
                // The far end counts as a junction.
                nodes_.back().edges.assign(2, static_cast<int>(edges_.size()));
                add({target->second, {node, static_cast<int>(nodes_.size()) - 1}, 1, true});
            }
        }
    }

    /// Whether the way from a loose end to the next junction leads through the box.
    [[nodiscard]] bool leads_into_box(int node) const {
        for (int edge = nodes_[node].edges[0]; !passes_through(edges_[edge].chain, box_);
             edge = next_edge(node, edge)) {
            node = other_node(edge, node);
            if (nodes_[node].edges.size() != 2) {
                return false;
            }
        }
        return true;
    }

    /// Walls that leave the box and end are joined in pairs beyond each side. How they are paired there changes nothing
    /// in the box, whereas a bridge from one side to another could turn it inside out.
    void close_beyond_sides() {
        for (int side = 0; side < 4; ++side) {
            const int axis = side / 2;
            std::vector<int> ends;
            for (int node = 0; node < std::ssize(nodes_); ++node) {
                const double x = nodes_[node].point[axis];
                if (is_loose(node) && (side % 2 == 0 ? x < box_.low[axis] : x > box_.high[axis]) &&
                    leads_into_box(node)) {
                    ends.push_back(node);
                }
            }
            std::ranges::sort(ends, {}, [&](int node) { return nodes_[node].point[1 - axis]; });
            for (std::size_t n = 0; n < ends.size() && ends.size() % 2 == 0; n += 2) {
                bridge(ends[n], ends[n + 1]);
                open_outside_.push_back(nodes_[ends[n]].point);
            }
        }
    }

    [[nodiscard]] Chain loop_from(int first) const {
        Chain loop;
        int edge = first;
        int node = edges_[first].nodes[0];
        do {
            const auto& [chain, ends, copies, is_bridge] = edges_[edge];
            if (ends[0] == node) {
                loop.insert(loop.end(), chain.begin(), chain.end() - 1);
            } else {
                loop.insert(loop.end(), chain.rbegin(), chain.rend() - 1);
            }
            node = other_node(edge, node);
            edge = next_edge(node, edge);
        } while (edge != first);
        return loop;
    }

    /// Lines that branch: outlines that share some, or that are open.
    void add_network(const std::vector<int>& edges) {
        std::vector<Chain> chains;
        std::vector<Vector> loose;
        Bounds bounds;
        for (const int edge : edges) {
            chains.push_back(edges_[edge].chain);
            bounds.include(bounds_of(chains.back()));
            for (const int node : edges_[edge].nodes) {
                loose.insert(loose.end(), is_loose(node) ? 1 : 0, nodes_[node].point);
            }
        }
        if (bounds.longest() <= request_.gap()) {
            return;
        }
        const Polygons faces = faces_of(chains);
        const Polygons wholes = united(faces, request_.hairline());
        const auto is_stray = [&](int edge) {
            const auto holds = [&](const Polygon& whole) {
                return whole.is_near(halfway(edges_[edge].chain), request_.gap());
            };
            return !edges_[edge].is_bridge && std::ranges::none_of(wholes, holds);
        };
        const auto is_fault = [&](int edge) { return passes_through(edges_[edge].chain, box_) && is_stray(edge); };
        if (std::ranges::any_of(loose, [&](const Vector& end) { return box_.meets({end, end}); })) {
            refuse_loose_ends();
        }
        if (const auto stray = std::ranges::find_if(edges, is_stray); stray != edges.end()) {
            open_outside_.push_back(loose.empty() ? edges_[*stray].chain[0] : loose[0]);
        }
        if (const auto stray = std::ranges::find_if(edges, is_fault); stray != edges.end()) {
            const Chain& chain = edges_[*stray].chain;
            throw InputError(fmt::format("the curve from {} to {}, in the file's units, is part of no closed outline. "
                                         "Close or remove it, or name other layers in 'layer'.",
                                         place_text(chain.front()), place_text(chain.back())));
        }
        add_faces(edges, faces, wholes);
    }

    /// The faces make one outline together, and those that keep clear of its boundary make another, within it. But if
    /// every outline is drawn with lines of its own, an odd number of them around a face shows that it is one.
    void add_faces(const std::vector<int>& edges, const Polygons& faces, const Polygons& wholes) {
        std::vector<Chain> drawn;
        bool is_even = true;
        for (const int edge : edges) {
            drawn.insert(drawn.end(), edges_[edge].copies % 2, edges_[edge].chain);
            for (const int node : edges_[edge].nodes) {
                const auto is_odd = [&](int other) { return edges_[other].copies % 2 == 1; };
                is_even = is_even && std::ranges::count_if(nodes_[node].edges, is_odd) % 2 == 0;
            }
        }
        const std::vector<int> windings = winding_numbers(drawn, faces);
        Polygons inner;
        for (std::size_t n = 0; n < faces.size(); ++n) {
            const auto holds = [&](const Polygon& whole) {
                return whole.relation_to(faces[n], request_.gap()) == Polygon::Relation::holds;
            };
            // Lines that nearly repeat one another leave slivers between them.
            const bool is_sliver = faces[n].area() < request_.gap() * faces[n].bounds().longest();
            if (!(is_even && windings[n] % 2 != 0) && !is_sliver && std::ranges::any_of(wholes, holds)) {
                inner.push_back(faces[n]);
            }
        }
        outlines_.insert(outlines_.end(), wholes.begin(), wholes.end());
        std::ranges::copy(united(inner, request_.hairline()), std::back_inserter(outlines_));
    }

    [[noreturn]] void refuse_loose_ends() const {
        std::vector<Vector> loose;
        for (const Node& node : nodes_) {
            loose.insert(loose.end(), node.edges.size() == 1 ? 1 : 0, node.point);
        }
        const auto outside = std::stable_partition(loose.begin(), loose.end(), [&](const Vector& x) {
            return box_.meets({x, x});
        });
        const Vector first = loose[0];
        const auto distance = [&](const Vector& end) { return norm(end - first); };
        const auto nearest = std::ranges::min_element(loose.begin() + 1, loose.end(), {}, distance);
        const std::string gap = nearest == loose.end()
                                    ? "it ends at " + place_text(first)
                                    : fmt::format("it has a gap of {:.3g} between {} and {}", distance(*nearest),
                                                  place_text(first), place_text(*nearest));
        throw InputError(fmt::format("an outline is open: {}, in the file's units. The box holds {} loose end(s). Join "
                                     "them, give the line a width, or name other layers in 'layer'.",
                                     gap, outside - loose.begin()));
    }

    Request request_;
    Bounds box_;
    std::vector<Node> nodes_;
    std::vector<Link> edges_;
    /// Pairs of an edge and a bridge that ends on it.
    std::vector<std::array<int, 2>> attached_;
    std::vector<Vector> open_outside_;
    Polygons outlines_;
};

} // namespace

Polygons outlines_of(std::vector<Chain> chains, const Bounds& box, const Request& request, Remarks& remarks) {
    return LineGraph(std::move(chains), box, request).outlines(remarks);
}

} // namespace meniscus::shapes
