/// How a pipeline differs from the one that a run began with.
#pragma once

#include <string>
#include <vector>

namespace meniscus {

/// Each entry is like "grid.cells.0 (32, now 64)". Keys that a restarted run is free to change, such as those under
/// `time` and `output`, are left out.
struct PipelineChanges {
    /// Those after which a checkpoint no longer fits: the grid, the initial state and the kinds of boundaries.
    std::vector<std::string> structure;
    /// Those with which a run can go on: properties of the fluids, forces, and the stages.
    std::vector<std::string> values;
};

/// Compares two resolved pipelines.
[[nodiscard]] PipelineChanges compare_pipelines(const std::string& before, const std::string& now);

/// The same as one list, which leaves out only the title.
[[nodiscard]] std::vector<std::string> all_changes(const std::string& before, const std::string& now);

/// The first few entries, for a message.
[[nodiscard]] std::string list_changes(const std::vector<std::string>& changes);

} // namespace meniscus
