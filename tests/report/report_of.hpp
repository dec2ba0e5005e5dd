/// The page of a run that a test has put together.
#pragma once

#include "report/report.hpp"
#include "scratch_folder.hpp"

namespace meniscus::testing {

inline std::string report_of(const ScratchFolder& run) {
    write_run_report(run.path());
    return run.read("report.html");
}

} // namespace meniscus::testing
