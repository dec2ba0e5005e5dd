/// What the report knows of the columns that the file formats define.
#pragma once

#include <string>

namespace meniscus::report {

/// A caption. Any other column goes by its name.
[[nodiscard]] std::string meaning_of(const std::string& column);

/// Whether a column of diagnostics.csv or droplets.csv is bookkeeping that runs write unasked. One that is unknown
/// here comes from a stage or a part of a device that the user has added, and so is what the run is for.
[[nodiscard]] bool is_routine(const std::string& column);

} // namespace meniscus::report
