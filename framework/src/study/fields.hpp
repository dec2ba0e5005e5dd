/// What a study takes from the last field file of its runs. Everything here throws RunError if a run has none.
#pragma once

#include "report/plot.hpp"

#include <filesystem>

namespace meniscus::study {

/// The root mean square, over the coarser run's cells, of the difference between two runs' values of a field. The finer
/// one's cells are averaged, which is exact to second order. A difference in the mean of `pressure` does not count.
[[nodiscard]] double field_distance(const std::filesystem::path& first_run, const std::filesystem::path& second_run,
                                    const std::string& field);

/// The z of the plane that cuts through the most droplet fluid; 0 in 2D.
[[nodiscard]] double fullest_plane(const std::filesystem::path& run);

/// The interfaces, in 3D those in the plane at `z`.
[[nodiscard]] report::Curve final_outline(const std::filesystem::path& run, double z);

} // namespace meniscus::study
