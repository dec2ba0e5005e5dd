#include "file_text.hpp"

#include "geometry.hpp"

#include <charconv>

namespace meniscus::shapes {

std::string plain_text(std::string_view bytes) {
    const bool is_little = bytes.starts_with("\xFF\xFE");
    const std::size_t width = is_little || bytes.starts_with("\xFE\xFF") ? 2 : 1;
    bytes.remove_prefix(width == 2 ? 2 : bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    std::string text;
    text.reserve(bytes.size() / width);
    int returns = 0;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        const bool is_wide = width == 2 && bytes[is_little ? at + 1 : at] != 0;
        const char letter = is_wide ? '?' : bytes[is_little ? at : at + width - 1];
        if (letter == '\r') {
            ++returns;
            continue;
        }
        // Returns before a line feed belong to it; a file that was converted twice has two.
        text.append(letter == '\n' ? 0 : returns, '\n').push_back(letter);
        returns = 0;
    }
    return text;
}

std::string_view without_blanks(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string upper_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    return result;
}

std::optional<double> number_in(std::string_view word) {
    std::string text(word.substr(word.starts_with('+') ? 1 : 0));
    for (char& c : text) {
        c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool is_number = error == std::errc() && end == text.data() + text.size() && std::abs(value) < endless;
    return is_number ? std::optional(value) : std::nullopt;
}

std::string shown(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::string result(text.substr(0, longest));
    std::ranges::replace_if(
        result, [](char c) { return c < ' ' || c > '~'; }, '?');
    return "'" + result + (text.size() > longest ? "...'" : "'");
}

} // namespace meniscus::shapes
