/// Stands in for std::string::contains, which C++20 lacks.
#pragma once

#include <string_view>

namespace meniscus::testing {

[[nodiscard]] inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

} // namespace meniscus::testing
