/// What `--resume` does with a folder.
#pragma once

#include "run/checkpoint.hpp"

namespace meniscus {

struct RestartPlan {
    /// The folder holds a run that has reached the pipeline's end.
    bool finished = false;
    /// Where to go on from. With neither this nor `finished`, the run starts over.
    std::optional<Checkpoint> checkpoint;
    std::vector<std::string> warnings;
};

/// Writes nothing. Throws InputError, on all ranks, if the folder holds a run that this pipeline cannot continue.
[[nodiscard]] RestartPlan plan_restart(const OutputFolder& folder, const Pipeline& pipeline);

/// Whether a run of the pipeline ends here.
[[nodiscard]] bool at_end(const Pipeline& pipeline, Index steps, double time);

} // namespace meniscus
