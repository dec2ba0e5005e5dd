/// The report of a run: one self-contained page, made from the run's folder alone.
#pragma once

#include <filesystem>

namespace meniscus {

/// Writes report.html, and its pictures and plots as files in figures/. It shows whatever the folder holds, so the run
/// may be unfinished, failed or killed. It makes no MPI call, so one rank calls it. Throws InputError if the folder
/// holds no run, and RunError if the page cannot be written.
void write_run_report(const std::filesystem::path& folder);

} // namespace meniscus
