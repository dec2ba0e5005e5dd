/// The interfaces in the last field file of a run, as a curve. Everything here throws RunError if the run has none.
#pragma once

#include "report/plot.hpp"

#include <filesystem>

namespace meniscus::study {

/// The z of the plane that cuts through the most droplet fluid; 0 in 2D.
[[nodiscard]] double fullest_plane(const std::filesystem::path& run);

/// The interfaces, in 3D those in the plane at `z`.
[[nodiscard]] report::Curve final_outline(const std::filesystem::path& run, double z);

} // namespace meniscus::study
