/// The shapes that `droplets`, `channels` and `solids` share.
#pragma once

#include "input/sections.hpp"

namespace meniscus {

/// The entry of an item that names its shape: the one that is none of `other_keys`.
[[nodiscard]] Value shape_in(const Value& item, const std::vector<std::string>& other_keys);

struct ReadShape {
    DropletEntry entry;
    Node resolved;
};

/// A sphere, an ellipsoid, an expression or a plugin's shape; nothing for any other key. `groups` are the further
/// keys that the caller reads itself.
[[nodiscard]] std::optional<ReadShape> read_shape(const Value& item, const Value& shape,
                                                  const std::vector<std::string>& groups, const Reading& reading);

[[noreturn]] void refuse_shape(const Value& shape, const std::vector<std::string>& groups, const Reading& reading);

} // namespace meniscus
