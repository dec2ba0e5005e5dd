/// Text and numbers as people's editors and spreadsheets save them. Nothing here depends on the locale.
#pragma once

#include <meniscus/text.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus {

/// No-break spaces and typeset minus signs become plain ones. Throws InputError, naming `name`, if it is not text.
[[nodiscard]] std::string plain_text(const Text& decoded, const std::string& name);

/// The length of the decimal number, without a sign, with which the text begins: `2`, `.5`, `1e-3`, `1.0D-3`.
[[nodiscard]] std::size_t number_length(std::string_view text);

/// The value of a text that is one decimal number within the range of a double. `010` is ten.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// The shortest text that reads back as the same number.
[[nodiscard]] std::string number_text(double value);

[[nodiscard]] constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// Whether a name can begin with the character.
[[nodiscard]] constexpr bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/// Whether a byte of UTF-8 is a later one of its character.
[[nodiscard]] constexpr bool continues_character(char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
/// "a, b, c".
[[nodiscard]] std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// A user's text in quotes, on one line and cut short, for a message.
[[nodiscard]] std::string in_quotes(std::string_view text);

} // namespace meniscus
