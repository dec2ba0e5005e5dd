#include "file_text.hpp"

#include "geometry.hpp"

#include <charconv>

namespace meniscus::shapes {

std::vector<std::string_view> parts_of(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        const std::string_view part = text.substr(0, text.find_first_of(separators));
        parts.insert(parts.end(), trimmed(part).empty() ? 0 : 1, trimmed(part));
        text.remove_prefix(std::min(part.size() + 1, text.size()));
    }
    return parts;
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
    std::string result = decode_text(text.substr(0, longest), "UTF-8").utf8;
    std::ranges::replace_if(
        result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
    return "'" + result + (text.size() > longest ? "...'" : "'");
}

} // namespace meniscus::shapes
