/// Finds the header, the separator and the first row of a table.
#include "input/limits.hpp"
#include "input/lists/layout.hpp"
#include "input/lists/names.hpp"
#include "text/text.hpp"

#include <algorithm>

namespace meniscus {
namespace {

constexpr std::array table_separators{',', ';', '\t', '|', ' '};

/// NumPy writes the header as a comment.
ListFields header_words(std::string_view line, char separator) {
    return fields_of(lower_case(line.substr(line.starts_with('#') ? 1 : 0)), separator);
}

/// Between blanks, a unit such as [mm] belongs to the word before it.
ListFields header_names(std::string_view line, char separator) {
    ListFields names;
    for (std::string& word : header_words(trimmed(line).starts_with('#') ? trimmed(line) : line, separator)) {
        if (separator == ' ' && !names.empty() && (word.starts_with('[') || word.starts_with('('))) {
            names.back() += ' ' + word;
        } else {
            names.push_back(std::move(word));
        }
    }
    return names;
}

/// A title can name the columns too, so the header is the last such line before the numbers begin.
/// `names_in(line, separator)` is empty for a line that is no header.
template <class Names, class Ends>
std::optional<ListLayout> last_header(std::string_view text, Names names_in, Ends ends_search) {
    std::optional<ListLayout> layout;
    for (ListLines lines(text); !lines.done() && lines.taken() < input_limits::lines_to_header;) {
        const std::string_view above = text.substr(0, text.size() - lines.rest().size());
        const std::string_view line = lines.next();
        const auto* separator =
            std::ranges::find_if(table_separators, [&](char c) { return !names_in(line, c).empty(); });
        if (separator != table_separators.end()) {
            layout.emplace();
            layout->names = names_in(line, *separator);
            layout->separator = *separator;
            layout->above = above;
            layout->line = lines.taken();
            layout->rows = lines.rest();
        } else if (layout && ends_search(line, layout->separator)) {
            break;
        }
    }
    return layout;
}

/// Whether each row has one field more than the header, and counts 1, 2, 3 at that position.
bool has_row_numbers(const ListLayout& layout, std::size_t position) {
    std::size_t count = 0;
    for (ListRows rows(layout.rows, layout.separator); !rows.done();) {
        const ListFields fields = rows.next();
        if (!fields.empty() && (fields.size() != layout.names.size() + 1 || list_count(fields[position]) != ++count)) {
            return false;
        }
    }
    return count > 0;
}

/// ImageJ numbers its rows under a blank name, which is lost between blanks and at either end of a trimmed line.
void name_row_numbers(ListLayout& layout) {
    ListFields& names = layout.names;
    if (std::ranges::count(names, "area") == 0 || std::ranges::count(names, "") > 0) {
        return;
    }
    if ((names.front() == "area" || names.front() == "label") && has_row_numbers(layout, 0)) {
        names.insert(names.begin(), "");
    } else if (has_row_numbers(layout, names.size())) {
        names.emplace_back();
    }
}

/// The separator that finds the most numbers in a line.
char likeliest_separator(std::string_view line) {
    return std::ranges::max(table_separators, {}, [&](char c) { return count_numbers(fields_of(line, c)); });
}

/// Whether a line is a row, be it a broken one, rather than a title. Doubt counts for a row, since a title that is
/// read as one is refused, while a row that is taken for a title is lost.
bool is_like_row(const ListFields& fields, std::size_t columns) {
    if (fields.empty() || fields.front() == "#" || fields.front().starts_with("# ")) {
        return false;
    }
    const std::size_t numbers = count_numbers(fields);
    return list_number(fields.front()) || lower_case(fields.front()) == "nan" ||
           (numbers >= 2 && 2 * numbers >= fields.size()) || (numbers >= 1 && fields.size() == columns);
}

} // namespace

std::optional<ListLayout> plain_table_layout(std::string_view text) {
    const auto names_in = [](std::string_view line, char separator) {
        const ListFields names = header_words(line, separator);
        const auto has = [&](const char* name) { return std::ranges::count(names, name) > 0; };
        return has("x") && has("y") && has("radius") ? names : ListFields{};
    };
    auto layout =
        last_header(text, names_in, [](std::string_view line, char) { return std::ranges::any_of(line, is_digit); });
    if (layout) {
        layout->kind = ListLayout::Kind::plain_table;
    }
    return layout;
}

std::optional<ListLayout> headed_table_layout(std::string_view text, const ListRequest& request) {
    const auto names_in = [&](std::string_view line, char separator) {
        const ListFields names = header_names(line, separator);
        return names_a_position(names, request) ? names : ListFields{};
    };
    auto layout = last_header(text, names_in, [](std::string_view line, char separator) {
        return !line.starts_with('#') && count_numbers(fields_of(line, separator)) >= 2;
    });
    if (!layout) {
        return std::nullopt;
    }
    layout->kind = ListLayout::Kind::table;
    name_row_numbers(*layout);
    return layout;
}

std::optional<ListLayout> bare_table_layout(std::string_view text, const ListRequest& request) {
    ListLayout layout;
    layout.kind = ListLayout::Kind::table;
    std::vector<std::string_view> titles;
    for (ListLines lines(text); !lines.done() && lines.taken() <= input_limits::lines_to_header; lines.next()) {
        const std::string_view line = lines.peek();
        layout.separator = likeliest_separator(line);
        const ListFields fields = fields_of(line, layout.separator);
        if (fields.size() == 1 && list_count(fields.front()) && !layout.count) {
            layout.count = list_count(fields.front());
        } else if (is_like_row(fields, request.columns_in_order.size())) {
            layout.line = lines.taken();
            layout.rows = lines.rest();
            // `columns` replaces a header, but is compared with it.
            for (const std::string_view title : titles) {
                ListFields names = header_names(title, layout.separator);
                if (names.size() == request.columns_in_order.size() && names_a_position(names, request)) {
                    layout.names = std::move(names);
                }
            }
            return layout;
        } else {
            titles.push_back(line);
        }
    }
    return std::nullopt;
}

} // namespace meniscus
