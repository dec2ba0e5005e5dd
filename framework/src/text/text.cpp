#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace meniscus {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> replacements{{
    {"\f", " "},
    {"\x1A", ""},          // the end-of-file mark of DOS
    {"\xEF\xBB\xBF", ""},  // a byte-order mark, also where two files were joined
    {"\xE2\x80\x8B", ""},  // a zero-width space
    {"\xC2\xA0", " "},     // a no-break space
    {"\xE2\x88\x92", "-"}, // a typeset minus
}};

} // namespace

std::string plain_text(const Text& decoded, const std::string& name) {
    const std::string& utf8 = decoded.utf8;
    if (decoded.encoding.empty()) {
        throw InputError(
            fmt::format("{}: this is not plain text, or its encoding is unknown. Save it as UTF-8.", name));
    }
    if (utf8.ends_with("\uFFFD")) {
        throw InputError(fmt::format("{}: the {} text is damaged or cut short.", name, decoded.encoding));
    }
    std::string text;
    text.reserve(utf8.size());
    for (std::string_view rest = utf8; !rest.empty();) {
        const auto c = static_cast<unsigned char>(rest.front());
        if ((c < ' ' && c != '\n' && c != '\t') || c >= 0x7F) {
            const auto* found = std::ranges::find_if(replacements, [&](auto r) { return rest.starts_with(r.first); });
            if (found != replacements.end()) {
                text += found->second;
                rest.remove_prefix(found->first.size());
                continue;
            }
            if (c <= 0x7F) {
                throw InputError(fmt::format("{}: this is not plain text: line {} holds the control character {}.",
                                             name, std::ranges::count(text, '\n') + 1, int{c}));
            }
        }
        text += rest.front();
        rest.remove_prefix(1);
    }
    return text;
}

std::size_t number_length(std::string_view text) {
    const auto after_digits = [&](std::size_t i) {
        while (i < text.size() && is_digit(text[i])) {
            ++i;
        }
        return i;
    };
    const auto is_one_of = [&](std::size_t i, std::string_view set) {
        return i < text.size() && set.find(text[i]) != std::string_view::npos;
    };
    std::size_t end = after_digits(0);
    if (is_one_of(end, ".")) {
        end = after_digits(end + 1);
    }
    if (end == 0 || text.substr(0, end) == ".") {
        return 0;
    }
    if (is_one_of(end, "eEdD")) {
        const std::size_t digits = end + (is_one_of(end + 1, "+-") ? 2 : 1);
        if (after_digits(digits) > digits) {
            return after_digits(digits);
        }
    }
    return end;
}

std::optional<double> parse_number(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    if (text.empty() || number_length(text) != text.size()) {
        return std::nullopt;
    }
    std::string digits = lower_case(text);
    std::ranges::replace(digits, 'd', 'e');
    double value = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc{}) {
        return std::nullopt;
    }
    return negative ? -value : value;
}

std::string number_text(double value) {
    return fmt::format("{}", value);
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
    std::string result;
    for (const std::string& word : words) {
        result += &word == words.data() ? "" : separator;
        result += word;
    }
    return result;
}

std::string in_quotes(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 80);
    while (length < text.size() && continues_character(text[length])) {
        ++length;
    }
    std::string shown(text.substr(0, length));
    std::ranges::replace(shown, '\n', ' ');
    return "'" + shown + (length < text.size() ? "...'" : "'");
}

} // namespace meniscus
