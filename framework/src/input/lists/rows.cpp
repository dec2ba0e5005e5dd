#include "input/lists/rows.hpp"

#include "input/limits.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace meniscus {
namespace {

/// Whether a number such as 1,234 could as well be a whole one with its thousands set apart by `mark`.
bool could_be_thousands(std::string_view number, char mark) {
    number.remove_prefix(number.starts_with('-') || number.starts_with('+') ? 1 : 0);
    const std::size_t at = number.find(mark);
    return at >= 1 && at <= 3 && number.size() == at + 4 && number.front() != '0' &&
           std::ranges::all_of(number.substr(at + 1), is_digit);
}

std::string why_no_number(const std::string& field) {
    if (field.empty()) {
        return "the value is missing.";
    }
    const bool is_grouped = field.find_first_not_of("0123456789.,' ", 1) == std::string::npos && is_digit(field.back());
    return fmt::format("{} is not a finite number.{}", in_quotes(field),
                       is_grouped ? " Write thousands with no separator." : "");
}

} // namespace

std::string_view ListLines::next() {
    const std::string_view line = peek();
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++taken_;
    return line;
}

void ListLines::skip_blank() {
    take_until([](std::string_view line) { return !trimmed(line).empty(); });
}

ListFields ListRows::next() {
    ListFields fields;
    do {
        std::string field = next_field();
        if (fields.size() <= input_limits::columns) {
            fields.push_back(std::move(field));
        }
    } while (!done() && take() != '\n');
    while (!fields.empty() && fields.back().empty()) {
        fields.pop_back();
    }
    ++lines_;
    return fields;
}

char ListRows::take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    return c;
}

std::string ListRows::next_field() {
    while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) {
        take();
    }
    const auto separates = [&](char c) { return c == separator_ || (separator_ == ' ' && c == '\t'); };
    std::string field = rest_.starts_with('"') ? take_quoted() : "";
    while (!done() && rest_.front() != '\n' && !separates(rest_.front())) {
        field += take();
    }
    return std::string(trimmed(field));
}

std::string ListRows::take_quoted() {
    std::string field;
    for (take(); !done();) {
        const char c = take();
        if (c == '"' && !rest_.starts_with('"')) {
            return field;
        }
        lines_ += c == '\n' ? 1 : 0;
        field += c == '"' ? take() : c;
    }
    ended_in_quotes_ = true;
    return field;
}

ListFields fields_of(std::string_view text, char separator) {
    return ListRows(text, separator).next();
}

std::optional<double> list_number(std::string field) {
    std::ranges::replace(field, ',', '.');
    return parse_number(field);
}

std::size_t count_numbers(const ListFields& fields) {
    return std::ranges::count_if(fields, [](const std::string& field) { return list_number(field).has_value(); });
}

std::optional<std::size_t> list_count(std::string_view text) {
    text = trimmed(text);
    std::size_t count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional(count) : std::nullopt;
}

void ListNumbers::MarkUse::note(const std::string& number, int at_line) {
    if (number.find(mark) == std::string::npos) {
        return;
    }
    if (line == 0) {
        example = number;
        line = at_line;
    }
    is_certain = is_certain || !could_be_thousands(number, mark);
}

double ListNumbers::read(const std::string& field, const std::string& column, int line) {
    const auto value = list_number(field);
    if (!value) {
        request_.fail(line, fmt::format("column {}: {}", in_quotes(column), why_no_number(field)));
    }
    points_.note(field, line);
    commas_.note(field, line);
    return *value;
}

void ListNumbers::check_decimal_mark(char separator) const {
    if (request_.decimal_mark) {
        if (const MarkUse& other = request_.decimal_mark == '.' ? commas_ : points_; other.line > 0) {
            request_.fail(other.line, fmt::format("{} has a '{}', which is not the 'decimal_mark'. Write thousands "
                                                  "with no separator.",
                                                  in_quotes(other.example), other.mark));
        }
        return;
    }
    if (points_.line > 0 && commas_.line > 0) {
        request_.fail(commas_.line,
                      fmt::format("{} has a comma, but {} on line {} has a point, so one of them may set thousands "
                                  "apart. Use one decimal mark, and no separator of thousands.",
                                  in_quotes(commas_.example), in_quotes(points_.example), points_.line));
    }
    // Semicolons come from the places where a point sets thousands apart.
    const MarkUse& use = commas_.line == 0 && separator == ';' ? points_ : commas_;
    if (use.line > 0 && !use.is_certain) {
        request_.fail(use.line,
                      fmt::format("{} is ambiguous: its '{}' may be a decimal mark or set thousands apart, and no "
                                  "other number tells which. Set 'decimal_mark: {}', or leave the mark out.",
                                  in_quotes(use.example), use.mark, use.mark == '.' ? "point" : "comma"));
    }
}

} // namespace meniscus
