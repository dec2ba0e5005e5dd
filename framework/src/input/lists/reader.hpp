/// Turns the rows of a droplet list, in whatever format, into spheres.
#pragma once

#include "input/droplet_list.hpp"
#include "input/lists/layout.hpp"

namespace meniscus {

/// Throws InputError for a row that could be misread.
[[nodiscard]] DropletList read_list_rows(ListLayout layout, const ListRequest& request);

} // namespace meniscus
