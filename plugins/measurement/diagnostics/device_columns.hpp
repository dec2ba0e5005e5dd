/// The columns for solids and openings.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::diagnostics {

/// The force on each solid, and the flow rate and the mean pressure of each opening.
void offer_device_columns(const Sample& sample);

} // namespace meniscus::diagnostics
