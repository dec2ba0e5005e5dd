#include "report/text.hpp"

#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace meniscus::report {
namespace {

bool starts_character(char byte) {
    return !continues_character(byte);
}

/// The byte at which a character begins.
std::size_t offset_of(std::string_view text, std::size_t character) {
    std::size_t seen = 0;
    const auto* found = std::ranges::find_if(text, [&](char c) { return starts_character(c) && seen++ == character; });
    return found - text.begin();
}

bool is_word(char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
           static_cast<unsigned char>(c) >= 0x80U;
}

} // namespace

std::string escaped(std::string_view text) {
    std::string result;
    for (const char c : text) {
        if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
            result += fmt::format("&#{};", static_cast<int>(c));
        } else {
            // XML allows no other control characters, even as references.
            result += static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? ' ' : c;
        }
    }
    return result;
}

std::string safe_name(std::string_view text) {
    // This leaves room for a suffix in the 255 bytes of a file's name.
    constexpr std::size_t longest = 160;
    std::string name;
    for (const char c : text) {
        if (name.size() >= longest + (starts_character(c) ? 0 : 3)) {
            break;
        }
        if (is_word(c) || (c == '-' && name.ends_with('='))) {
            name += c;
        } else if (!name.empty() && is_word(name.back())) {
            name += c == '.' || c == '_' || c == '=' ? c : c == ',' ? '_' : '-';
        }
    }
    while (!name.empty() && !is_word(name.back())) {
        name.pop_back();
    }
    return name.empty() ? "unnamed" : name;
}

std::size_t characters(std::string_view text) {
    return std::ranges::count_if(text, starts_character);
}

std::string shortened(std::string_view text, std::size_t limit) {
    const std::size_t length = characters(text);
    if (length <= limit) {
        return std::string(text);
    }
    return fmt::format("{}…{}", text.substr(0, offset_of(text, limit / 2)),
                       text.substr(offset_of(text, length - (limit - 1) / 2)));
}

std::string readable(double value, int digits) {
    if (std::isnan(value)) {
        return "–";
    }
    if (value == std::round(value) && std::abs(value) < 1e12) {
        return fmt::format("{:.0f}", value);
    }
    return fmt::format("{:.{}g}", value, digits);
}

std::string duration_text(double seconds) {
    if (seconds >= 7200) {
        return fmt::format("{:.1f} h", seconds / 3600);
    }
    if (seconds >= 120) {
        return fmt::format("{:.1f} min", seconds / 60);
    }
    return seconds >= 0.1 ? fmt::format("{:.3g} s", seconds) : fmt::format("{:.3g} ms", seconds * 1000);
}

std::string read_text(const std::filesystem::path& file) {
    std::ostringstream text;
    text << std::ifstream(file, std::ios::binary).rdbuf();
    return text.str();
}

} // namespace meniscus::report
