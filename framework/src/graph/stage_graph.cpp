#include "graph/stage_graph.hpp"

#include "graph/partial_order.hpp"
#include "graph/wiring.hpp"

#include <fmt/format.h>

#include <set>
#include <tuple>

namespace meniscus {
namespace {

using Edge = StageGraph::Edge;

/// Two uses of one field by different stages.
struct Pair {
    FieldUse first;
    FieldUse second;

    [[nodiscard]] Edge edge() const { return {first.stage, second.stage, first.port->field}; }
    [[nodiscard]] bool both(Access access) const {
        return first.port->access == access && second.port->access == access;
    }
};

/// A stage that writes or updates a field reads it as it finds it, not as later stages leave it.
bool is_implied(const FieldUse& use, const std::vector<FieldUse>& uses) {
    return use.port->access == Access::read && std::ranges::any_of(uses, [&](const FieldUse& other) {
               return other.stage == use.stage &&
                      (other.port->access == Access::write || other.port->access == Access::update);
           });
}

/// All pairs of uses, each in the order of access, then of precedence, then of the stages.
std::vector<Pair> pairs_of(const Wiring& wiring) {
    const auto rank = [](const FieldUse& use) { return std::tuple(use.port->access, use.port->precedence, use.stage); };
    std::vector<Pair> pairs;
    for (const auto& [field, uses] : wiring.fields) {
        for (const FieldUse& first : uses) {
            for (const FieldUse& second : uses) {
                if (first.stage != second.stage && rank(first) < rank(second) && !is_implied(second, uses)) {
                    pairs.push_back({first, second});
                }
            }
        }
    }
    return pairs;
}

/// Collects what orders the stages, from the most binding to the least.
class Constraints {
public:
    Constraints(const std::vector<StageEntry>& stages, const Wiring& wiring)
        : stages_(stages), pairs_(pairs_of(wiring)), order_(stages.size()) {
        follow_ports(wiring);
        follow_after();
        follow_precedence();
        check_decided();
        // Terms of a sum commute, but their round-off does not.
        for (const Pair& pair : pairs_) {
            if (pair.both(Access::add)) {
                prefer(pair.edge());
            }
        }
    }

    [[nodiscard]] StageGraph graph() const {
        StageGraph graph;
        std::vector<std::size_t> position(stages_.size());
        for (const std::size_t stage : order_.sorted()) {
            position[stage] = graph.stages.size();
            graph.stages.push_back(stages_[stage]);
        }
        for (const auto& [from, to, reason] : edges_) {
            if (!has_detour({from, to, reason})) {
                graph.edges.push_back({position[from], position[to], reason});
            }
        }
        return graph;
    }

private:
    void follow_ports(const Wiring& wiring) {
        for (const Pair& pair : pairs_) {
            if (pair.first.port->access != pair.second.port->access) {
                require(pair.edge());
            }
        }
        for (const ServiceUse& use : wiring.services) {
            require({use.provider, use.user, use.service});
        }
    }

    void follow_after() {
        for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
            for (const std::string& id : stages_[stage].after) {
                const auto earlier = std::ranges::find(stages_, id, &StageEntry::id);
                if (earlier == stages_.end()) {
                    throw InputError(fmt::format("{}.after: there is no stage '{}'.", stages_[stage].where, id));
                }
                require({static_cast<std::size_t>(earlier - stages_.begin()), stage, "after"});
            }
        }
    }

    /// A stage with an `after` is placed last, so that it alone moves and the others keep their usual order.
    void follow_precedence() {
        for (const bool moved : {false, true}) {
            for (const Pair& pair : pairs_) {
                if (pair.both(Access::update) && pair.first.port->precedence < pair.second.port->precedence &&
                    stages_[pair.first.stage].after.empty() != moved) {
                    prefer(pair.edge());
                }
            }
        }
    }

    void check_decided() const {
        for (const Pair& pair : pairs_) {
            const auto [a, b, field] = pair.edge();
            if (pair.both(Access::update) && !order_.precedes(a, b) && !order_.precedes(b, a)) {
                throw InputError(fmt::format("{0}: the stages '{1}' and '{2}' both update '{3}' with precedence {4}, "
                                             "and nothing orders them. Give '{2}' the key 'after: [{1}]', or the "
                                             "reverse.",
                                             culprit(stages_[a], stages_[b]).where, stages_[a].id, stages_[b].id, field,
                                             pair.first.port->precedence));
            }
        }
    }

    void require(const Edge& edge) {
        if (order_.precedes(edge.to, edge.from)) {
            throw InputError(cycle_message(edge));
        }
        add(edge);
    }

    /// Adds the edge, or its reverse if the order so far demands that.
    void prefer(const Edge& edge) {
        add(order_.precedes(edge.to, edge.from) ? Edge{edge.to, edge.from, edge.reason} : edge);
    }

    void add(const Edge& edge) {
        order_.add(edge.from, edge.to);
        edges_.emplace(edge.from, edge.to, edge.reason);
    }

    [[nodiscard]] std::string cycle_message(const Edge& closing) const {
        std::string message = culprit(stages_[closing.from], stages_[closing.to]).where + ": the stages form a cycle.";
        const auto tell = [&](std::size_t from, std::size_t to, const std::string& reason) {
            message += fmt::format("\n  '{}' must come before '{}', because of '{}'", stages_[from].id, stages_[to].id,
                                   reason);
        };
        tell(closing.from, closing.to, closing.reason);
        const std::vector<std::size_t> chain = order_.chain(closing.to, closing.from);
        for (std::size_t i = 1; i < chain.size(); ++i) {
            tell(chain[i - 1], chain[i], std::get<2>(*edges_.lower_bound({chain[i - 1], chain[i], ""})));
        }
        return message;
    }

    /// Whether the same reason also leads from one end to the other through a third stage.
    [[nodiscard]] bool has_detour(const Edge& edge) const {
        for (std::size_t via = 0; via < stages_.size(); ++via) {
            if (edges_.contains({edge.from, via, edge.reason}) && edges_.contains({via, edge.to, edge.reason})) {
                return true;
            }
        }
        return false;
    }

    const std::vector<StageEntry>& stages_;
    std::vector<Pair> pairs_;
    PartialOrder order_;
    std::set<std::tuple<std::size_t, std::size_t, std::string>> edges_;
};

std::optional<std::size_t> find_viscosity_solver(const std::vector<StageEntry>& stages) {
    const auto solver = std::ranges::find_if(stages, [](const auto& s) { return s.plugin->facts.solves_viscosity; });
    if (solver == stages.end()) {
        return {};
    }
    for (const StageEntry& stage : stages) {
        const Description::Facts& facts = stage.plugin->facts;
        // Ports cannot tell a momentum equation from a force, so this goes by the role.
        const bool is_explicit = facts.role == "momentum" && !facts.yields_viscosity;
        if (&stage != &*solver && (facts.solves_viscosity || is_explicit)) {
            throw InputError(fmt::format(
                "{}: the viscous stress would act twice, in this stage and in '{}', which takes it implicitly. Swap "
                "one of them. A momentum plugin that can leave the stress out says so with 'yields_viscosity'.",
                stage.where, solver->id));
        }
    }
    return solver - stages.begin();
}

} // namespace

StageGraph order_stages(const std::vector<StageEntry>& stages, const Catalog& catalog, Producers producers,
                        const OwnStages& own) {
    // All that follows sees the stages in this order, and so knows nothing of the file's.
    std::map<std::pair<bool, std::string>, const StageEntry*> by_key;
    for (const StageEntry& stage : stages) {
        by_key[{!stage.plugin->facts.in_steps, stage.id}] = &stage;
    }
    std::vector<StageEntry> sorted;
    sorted.reserve(stages.size());
    for (const auto& [key, stage] : by_key) {
        sorted.push_back(*stage);
    }
    StageGraph graph = Constraints(sorted, wire_stages(sorted, catalog, producers, own)).graph();
    graph.viscosity_solver = find_viscosity_solver(graph.stages);
    return graph;
}

} // namespace meniscus
