/// What the launcher of an MPI job, such as mpirun or srun, has left in the environment.
#pragma once

#include <meniscus/ranks.hpp>

#include <string>
#include <vector>

namespace meniscus {

/// The number of tasks if srun has started several and MPI has not joined them, so that each is alone; else 0.
[[nodiscard]] long unjoined_tasks(const Ranks& ranks);

/// The environment, as NAME=VALUE, for a child that is to be a job of its own. It lacks the variables by which MPI
/// would take the child for this rank of this job, and keeps the user's settings.
[[nodiscard]] std::vector<std::string> environment_for_new_job();

} // namespace meniscus
