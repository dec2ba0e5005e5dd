/// RFC 4648.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace meniscus {

[[nodiscard]] std::string to_base64(std::string_view bytes);
/// Nothing if the text has other characters than digits, padding, spaces and line ends.
[[nodiscard]] std::optional<std::string> from_base64(std::string text);

} // namespace meniscus
