/// How far apart the last fields of two runs are. It throws RunError if a run has none, or they do not match.
#pragma once

#include <filesystem>
#include <string>

namespace meniscus::study {

/// The root mean square, over the coarser run's cells, of the difference between two runs' values of a field. The finer
/// one's cells are averaged, which is exact to second order. A difference in the mean of `pressure` does not count.
[[nodiscard]] double field_distance(const std::filesystem::path& first_run, const std::filesystem::path& second_run,
                                    const std::string& field);

} // namespace meniscus::study
