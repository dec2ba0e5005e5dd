/// A pipeline made ready to run: its grid, fields and stages. It knows nothing of files or the terminal.
#pragma once

#include "graph/stage_graph.hpp"
#include "level_sets/redistancer.hpp"
#include "mesh/state.hpp"

namespace meniscus {

namespace detail {
struct StageSlot;
struct World;
} // namespace detail

struct SimulationOptions {
    Producers producers = Producers::required;
    /// Fail when a stage reads past its declared reach.
    bool check_ports = false;
    /// Gives the sentences that follow the news of a blow-up near `place`. `stage` made the fault, if that is known.
    std::string (*remedy)(const detail::World& world, const detail::StageSlot* stage, const Cell& place) = nullptr;
};

/// What a sample is for.
struct Occasion {
    bool diagnostics = true;
    bool fields = false;
};

/// Maps the name of an output file to its path.
using OutputPaths = std::function<std::string(const std::string&)>;

/// The run has blown up. Every rank throws it at once, with the same message.
class Diverged : public RunError {
public:
    using RunError::RunError;
};

/// All ranks make the same calls. A fault of a stage comes out as a RunError that names the stage, perhaps on one rank.
class Simulation {
public:
    /// Orders and constructs the stages, but allocates no field. Throws InputError.
    Simulation(Pipeline pipeline, const Catalog& catalog, const Ranks& ranks, Redistancer redistance,
               const SimulationOptions& options = {});
    ~Simulation();

    [[nodiscard]] const Pipeline& pipeline() const;
    [[nodiscard]] const StageGraph& graph() const;
    [[nodiscard]] const Grid& grid() const;
    /// Those of the pipeline and the stages. The list may grow during the run, alike on all ranks.
    [[nodiscard]] const std::vector<std::string>& warnings() const;
    /// What the plugins have said with `Setup::note`.
    [[nodiscard]] const std::vector<std::string>& notes() const;

    /// An estimate of the bytes that the run will need on all ranks together.
    [[nodiscard]] double memory_needed() const;

    /// Allocates the fields and sets the initial velocity and level sets. Throws InputError for droplets that overlap,
    /// miss the box or are too small for the grid.
    void initialize();
    /// After `initialize`: lets the stages set their first values.
    void start();

    /// In place of `initialize` and `start`: takes the state of a checkpoint.
    void load(StateReader& reader);
    /// After `load`: has the writers remove what they wrote after the checkpoint.
    void rewind(const OutputPaths& paths);
    void save(StateWriter& writer);

    /// The limits on the coming step.
    [[nodiscard]] TimeStep limits();
    /// Takes one step, of the fixed or the stable length, and never past `until`, which it reaches exactly.
    void step(double until);
    /// For the test bench: takes a step of this length, and moves the level sets for all of it.
    void step_by(double dt);

    /// Measures, if diagnostics are due, and then has the writers write, unless `paths` is empty.
    Measurements sample(const Occasion& occasion, const OutputPaths& paths = {});

    [[nodiscard]] Index steps() const;
    [[nodiscard]] double time() const;
    /// The length of the last step and the name of what set it: a limit, or "fixed".
    [[nodiscard]] const TimeStep::Limit& last_step() const;

    /// Whether a droplet has come or gone in the last step.
    [[nodiscard]] bool has_events() const;

    /// The wall time of all steps, on this rank, those before a restart too.
    [[nodiscard]] double step_seconds() const;
    /// By stage ID, in the order of the graph: the part of `step_seconds` spent in the stage and in filling halos for
    /// it, without the services that it calls.
    [[nodiscard]] std::vector<std::pair<std::string, double>> stage_seconds() const;

    /// For the test bench and for advice.
    [[nodiscard]] detail::World& world() const { return *world_; }

private:
    std::unique_ptr<detail::World> world_;
};

} // namespace meniscus
