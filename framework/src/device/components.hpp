/// The fluid's connected components.
#pragma once

#include <meniscus/device.hpp>

namespace meniscus::device {

/// Sets `component`, with its halo, from the open faces between cells. They are numbered by their first cells,
/// so alike on any ranks. Returns their number.
int find_components(const Grid& grid, Device& device);

} // namespace meniscus::device
