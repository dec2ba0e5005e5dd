/// A pipeline is a stack of layers: the files that it extends, its own file, and `--set` on top.
#pragma once

#include "input/document.hpp"

namespace meniscus {

/// The tree that one `--set a.b=VALUE` stands for: {a: {b: VALUE}}.
[[nodiscard]] Node parse_override(const std::string& assignment);

/// Lays one pipeline over another. Maps merge key by key; a map of positions changes a list's items; the rest replaces.
void merge_layer(Node& base, Node layer);

/// A pipeline laid over all that it extends, with no `extends` left.
[[nodiscard]] Node flatten(Node pipeline);

/// Reads the file that an `extends` names. The user cannot edit a shipped one, so its places lead to that name.
[[nodiscard]] Node read_base(const std::filesystem::path& file, const Place& named_at);

} // namespace meniscus
