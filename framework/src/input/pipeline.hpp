/// A pipeline file, read and validated.
#pragma once

#include "catalog/catalog.hpp"

#include <map>

namespace meniscus {

/// A plugin with a value for every one of its parameters.
struct PluginUse {
    std::shared_ptr<const Plugin> plugin;
    std::map<std::string, ParameterValue, std::less<>> parameters;
};

struct StageEntry : PluginUse {
    std::string id;
    /// "file:line:column: stages.ID", with which a message about the stage begins.
    std::string where;
    int every = 1;
    /// IDs of stages that are on.
    std::vector<std::string> after;
};

struct Sphere {
    Vector center{};
    double radius = 0;
};

struct Ellipsoid {
    Vector center{};
    Vector radii{};
};

struct ImplicitShape {
    Expression level;
    bool redistance = true;
};

/// One droplet. Lattices, random packings and files have become spheres.
struct DropletEntry {
    std::variant<Sphere, Ellipsoid, ImplicitShape, PluginUse> shape;
    /// "file:line:column: droplets.N", with which a message about the droplet begins.
    std::string where;
};

/// The simulated time between outputs; nothing if they are off. An infinite one leaves the first and the last.
using Interval = std::optional<double>;

struct Pipeline {
    /// The file's stem.
    std::string name;
    /// `title`: free text for reports; empty if there is none.
    std::string title;
    Problem problem;
    /// `grid.ranks`: the ranks along each axis, or zeros.
    Cell split{};
    /// `grid.band`: the distance, in cells, at which phi is clamped.
    double band_cells = 6;

    std::vector<DropletEntry> droplets;
    std::array<Expression, 3> initial_velocity;

    std::optional<Index> max_steps;
    std::optional<double> fixed_dt;
    double safety = 1;

    Interval diagnostics_every;
    Interval fields_every;
    Interval checkpoint_every;
    /// `output.checkpoint_minutes`: the wall time between checkpoints.
    std::optional<double> checkpoint_minutes;

    /// The stages that are on, by ID.
    std::vector<StageEntry> stages;

    std::vector<std::string> warnings;
    /// The text of pipeline.yaml: every default and override resolved, and no other file needed.
    std::string resolved;
};

/// Reads a file, given by its path or its shipped name, with `--set` overrides. Throws InputError.
[[nodiscard]] Pipeline load_pipeline(const std::string& file, const std::vector<std::string>& overrides,
                                     const Catalog& catalog);

/// The same from text, for the test bench: `format`, `boundaries` and `time` may be left out.
[[nodiscard]] Pipeline parse_pipeline(const std::string& text, const std::vector<std::string>& overrides,
                                      const Catalog& catalog);

} // namespace meniscus
