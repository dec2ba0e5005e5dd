/// The order of the stages, derived from their ports.
#pragma once

#include "pipeline/pipeline.hpp"

namespace meniscus {

struct StageGraph {
    struct Edge {
        std::size_t from;
        std::size_t to;
        /// The field or service that orders the two, or "after".
        std::string reason;
    };

    /// In the order in which they run. It does not depend on their order in the file.
    std::vector<StageEntry> stages;
    /// Between positions in `stages`.
    std::vector<Edge> edges;
    /// The position of the stage that takes the viscous stress implicitly, if there is one.
    std::optional<std::size_t> viscosity_solver;
};

/// Whether a field that a stage reads needs a stage that makes it. On the test bench, the test makes it.
enum class Producers { required, optional };

/// Throws InputError for a missing producer or service, two writers, one field of two kinds, an order that nothing
/// decides, a cycle, or a viscous stress that would act twice.
[[nodiscard]] StageGraph order_stages(const std::vector<StageEntry>& stages, const Catalog& catalog,
                                      Producers producers, const OwnStages& own = {});

/// The graph in Graphviz's DOT language.
[[nodiscard]] std::string to_dot(const StageGraph& graph);

} // namespace meniscus
