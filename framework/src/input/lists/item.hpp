/// An item of `droplets` that is a `file`, or a `table` that holds such a file's text.
#pragma once

#include "input/droplet_list.hpp"
#include "input/sections.hpp"

namespace meniscus {

/// The keys of an item of `droplets` that name no shape. A list's count only beside a list, so they stay free as
/// plugins' names.
[[nodiscard]] std::vector<std::string> keys_beside_shape(const Node& item);

struct ListItem {
    /// What messages call the list.
    std::string name;
    std::vector<ListedSphere> spheres;
};

/// `list` is the item's `file` or `table`.
[[nodiscard]] ListItem read_list_item(const Value& item, const Value& list, const Reading& reading);

} // namespace meniscus
