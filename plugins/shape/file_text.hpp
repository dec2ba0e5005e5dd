/// The text of CAD files, whose keywords and numbers are ASCII. Nothing here depends on the locale.
#pragma once

#include <meniscus/text.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::shapes {

/// What lies between any of the separators, without blanks around it. Empty parts are left out.
[[nodiscard]] std::vector<std::string_view> parts_of(std::string_view text, std::string_view separators);
[[nodiscard]] std::string upper_case(std::string_view text);

/// A number of less than 1e30, which may have a plus sign, a decimal comma or Fortran's exponent `D`.
[[nodiscard]] std::optional<double> number_in(std::string_view word);

/// For a message: in quotes, cut short, and printable.
[[nodiscard]] std::string shown(std::string_view text);

} // namespace meniscus::shapes
