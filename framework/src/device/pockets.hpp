/// The connected bodies of fluid.
#pragma once

#include <meniscus/device.hpp>

namespace meniscus::device {

/// Sets `component`, with its halo, from the open faces between cells. The pockets are numbered by their first cells,
/// so alike on any ranks. Returns their number.
int find_pockets(const Grid& grid, Device& device);

} // namespace meniscus::device
