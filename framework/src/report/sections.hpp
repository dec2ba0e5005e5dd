/// The larger parts of a run's report.
#pragma once

#include "report/page.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace meniscus::report {

/// Pictures of the droplets at a few times, from the field files. In 3D the axis `up` is upright.
void add_pictures(Page& page, const std::filesystem::path& folder, int up);

/// Plots of diagnostics.csv, droplets.csv and the tables that stages have added.
void add_plots(Page& page, const std::filesystem::path& folder);

/// Where droplets come and go: their count, and their sizes over time.
void add_sizes(Page& page, const Table& diagnostics, const Samples& droplets);

/// The stage graph, and the time that each stage took.
void add_stages(Page& page, const Summary& summary);

} // namespace meniscus::report
