#include "run/job.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace meniscus {
namespace {

bool identifies_job(std::string_view entry) {
    // The beginnings of entries. `settings` are the user's own among those that begin with PMIX_.
    constexpr std::array settings{"PMIX_MCA_", "PMIX_INSTALL_PREFIX="};
    constexpr std::array of_job{"PMI_",
                                "PMIX_",
                                "OMPI_APP_CTX_",
                                "OMPI_COMM_WORLD_",
                                "OMPI_FILE_LOCATION=",
                                "OMPI_FIRST_RANKS=",
                                "OMPI_NUM_APP_CTX=",
                                "OMPI_UNIVERSE_SIZE=",
                                "OMPI_MCA_ess=",
                                "OMPI_MCA_ess_base_",
                                "OMPI_MCA_initial_wdir=",
                                "OMPI_MCA_pmix=",
                                "OMPI_MCA_orte_app_num=",
                                "OMPI_MCA_orte_bound_at_launch=",
                                "OMPI_MCA_orte_ess_",
                                "OMPI_MCA_orte_hnp_uri=",
                                "OMPI_MCA_orte_jobfam_session_dir=",
                                "OMPI_MCA_orte_launch=",
                                "OMPI_MCA_orte_local_daemon_uri=",
                                "OMPI_MCA_orte_num_nodes=",
                                "OMPI_MCA_orte_precondition_transports=",
                                "OMPI_MCA_orte_top_session_dir="};
    const auto begins_entry = [&](const char* beginning) { return entry.starts_with(beginning); };
    return std::ranges::any_of(of_job, begins_entry) && std::ranges::none_of(settings, begins_entry);
}

} // namespace

long unjoined_tasks(const Ranks& ranks) {
    // Any other size proves nothing: where mpirun starts its daemons through srun, the step's tasks are the nodes.
    const char* const value = std::getenv("SLURM_STEP_NUM_TASKS");
    const long tasks = value != nullptr ? std::strtol(value, nullptr, 10) : 1;
    return tasks > 1 && ranks.count() == 1 ? tasks : 0;
}

std::vector<std::string> environment_for_new_job() {
    std::vector<std::string> entries;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        if (!identifies_job(*entry)) {
            entries.emplace_back(*entry);
        }
    }
    return entries;
}

} // namespace meniscus
