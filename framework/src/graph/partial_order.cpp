#include "graph/partial_order.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/topological_sort.hpp>

namespace meniscus {

/// An edge leads from a vertex to one that it waits for. Edges are kept sorted, so no search depends on when they came.
struct PartialOrder::Graph {
    boost::adjacency_list<boost::setS, boost::vecS, boost::directedS> waits;
};

PartialOrder::PartialOrder(std::size_t count) : graph_(std::make_unique<Graph>()) {
    for (std::size_t vertex = 0; vertex < count; ++vertex) {
        boost::add_vertex(graph_->waits);
    }
}

PartialOrder::~PartialOrder() = default;

void PartialOrder::add(std::size_t earlier, std::size_t later) {
    boost::add_edge(later, earlier, graph_->waits);
}

std::vector<std::size_t> PartialOrder::chain(std::size_t earlier, std::size_t later) const {
    const std::size_t count = boost::num_vertices(graph_->waits);
    std::vector<std::size_t> next(count, count);
    std::vector<boost::default_color_type> colors(count);
    const auto recorder = boost::make_bfs_visitor(boost::record_predecessors(next.data(), boost::on_tree_edge()));
    boost::breadth_first_search(graph_->waits, later, boost::visitor(recorder).color_map(colors.data()));
    if (colors[earlier] == boost::white_color) {
        return {};
    }
    std::vector<std::size_t> chain{earlier};
    while (chain.back() != later) {
        chain.push_back(next[chain.back()]);
    }
    return chain;
}

std::vector<std::size_t> PartialOrder::sorted() const {
    // Boost gives a vertex after all to which its edges lead.
    std::vector<std::size_t> order;
    boost::topological_sort(graph_->waits, std::back_inserter(order));
    return order;
}

} // namespace meniscus
