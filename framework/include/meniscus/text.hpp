/// For the readers of files: the one way from bytes to text. Nothing here depends on the locale.
#pragma once

#include <string>
#include <string_view>

namespace meniscus {

struct Text {
    /// With "\n" for any line end, and no byte-order mark. Bytes that the encoding lacks have become U+FFFD.
    std::string utf8;
    /// As IANA names it, such as "UTF-16LE" or "windows-1252". Empty if the bytes are in none that ICU knows.
    std::string encoding;

    [[nodiscard]] bool is_unicode() const { return encoding.starts_with("UTF-"); }
};

/// ICU finds the encoding, unless one is named.
[[nodiscard]] Text decode_text(std::string_view bytes, const std::string& encoding = {});

/// Two names in UTF-8 that differ only in case give the same.
[[nodiscard]] std::string folded_case(std::string_view name);

/// Without the blanks and line ends around it.
[[nodiscard]] std::string_view trimmed(std::string_view text);

} // namespace meniscus
