#include "graph/stage_graph.hpp"

#include <fmt/format.h>

namespace meniscus {
namespace {

/// Text for a quoted label, in which Graphviz would otherwise act on backslashes and HTML entities.
std::string escaped(std::string_view text) {
    std::string result;
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') {
            result += {'\\', letter};
        } else if (letter == '&') {
            result += "&amp;";
        } else {
            result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
        }
    }
    return result;
}

} // namespace

std::string to_dot(const StageGraph& graph) {
    std::string dot = "digraph stages {\n"
                      "    node [shape=box, style=rounded, fontname=\"sans-serif\"];\n"
                      "    edge [fontname=\"sans-serif\", fontsize=10];\n";
    for (std::size_t position = 0; position < graph.stages.size(); ++position) {
        const StageEntry& stage = graph.stages[position];
        dot += fmt::format("    stage{} [label=\"{}\\n{}{}\"{}];\n", position, escaped(stage.id),
                           escaped(stage.plugin->name),
                           stage.every > 1 ? fmt::format("\\nevery {} steps", stage.every) : "",
                           stage.plugin->facts.in_steps ? "" : ", style=\"rounded,dashed\"");
    }
    std::map<std::pair<std::size_t, std::size_t>, std::string> arrows;
    for (const StageGraph::Edge& edge : graph.edges) {
        std::string& label = arrows[{edge.from, edge.to}];
        label += (label.empty() ? "" : "\\n") + escaped(edge.reason);
    }
    for (const auto& [ends, label] : arrows) {
        dot += fmt::format("    stage{} -> stage{} [label=\"{}\"];\n", ends.first, ends.second, label);
    }
    return dot + "}\n";
}

} // namespace meniscus
