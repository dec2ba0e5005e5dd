/// Files within a page.
#pragma once

#include "text/base64.hpp"

namespace meniscus::report {

/// An address that is the picture itself. `format` is "png", "jpeg" or "svg+xml".
[[nodiscard]] inline std::string data_url(const std::string& format, const std::string& bytes) {
    return "data:image/" + format + ";base64," + to_base64(bytes);
}

/// An upper bound on the length of that address.
[[nodiscard]] constexpr std::size_t data_url_size(std::size_t bytes) {
    return 32 + bytes / 3 * 4;
}

} // namespace meniscus::report
