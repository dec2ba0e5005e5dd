/// The larger parts of a run's report.
#pragma once

#include "report/page.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace meniscus::report {

struct FilmLimits {
    /// In the page, with the poster.
    std::size_t bytes = 17'000'000;
    /// The cells to read, over all frames, which take some seconds.
    double reading = 6e8;
    /// The sum of `Drawing::work`, which takes about half a minute.
    double drawing = 1e9;
};

/// A film of the droplets, from the field files. In 3D the axis `up` is upright.
void add_film(Page& page, const std::filesystem::path& folder, int up, const FilmLimits& limits = {});

/// Plots of diagnostics.csv, droplets.csv and the tables that stages have added: first those that matter for this
/// run, and then the rest, folded away.
void add_plots(Page& page, const std::filesystem::path& folder, bool has_failed);

/// Where droplets come and go: their count, and their sizes over time.
void add_sizes(Page& page, const Table& diagnostics, const Samples& droplets);

/// The stage graph, and the time that each stage took.
void add_stages(Page& page, const Summary& summary);

} // namespace meniscus::report
