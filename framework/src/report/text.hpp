/// Text for people to read, in pages and on the terminal.
#pragma once

#include <filesystem>
#include <string>

namespace meniscus::report {

/// Text that HTML and XML show as it is, in an element or a quoted attribute.
[[nodiscard]] std::string escaped(std::string_view text);

/// A name for a file or folder that resembles `text` and cannot be hidden, lead elsewhere or begin a formula.
[[nodiscard]] std::string safe_name(std::string_view text);

/// At most `limit` characters: the middle of a longer text gives way to an ellipsis.
[[nodiscard]] std::string shortened(std::string_view text, std::size_t limit);
/// The number of UTF-8 characters.
[[nodiscard]] std::size_t characters(std::string_view text);

/// A whole number in full, any other to `digits` significant digits, and NaN as a dash.
[[nodiscard]] std::string readable(double value, int digits = 5);
[[nodiscard]] std::string duration_text(double seconds);

/// Empty if the file cannot be read.
[[nodiscard]] std::string read_text(const std::filesystem::path& file);

} // namespace meniscus::report
