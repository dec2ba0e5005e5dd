/// XYZ files. A frame is a count, a comment and that many rows. In extended XYZ the comment names the columns, as in
/// Properties=species:S:1:pos:R:3:radius:R:1.
#include "input/limits.hpp"
#include "input/lists/layout.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace meniscus {
namespace {

/// The value of a key in a comment, in lower case.
std::optional<std::string> xyz_value(std::string_view comment, std::string_view key) {
    const std::string text = lower_case(comment);
    for (std::size_t at = text.find(key); at != std::string::npos; at = text.find(key, at + 1)) {
        const std::size_t next = text.find_first_not_of(" \t\"", at + key.size());
        if ((at == 0 || !is_letter(text[at - 1])) && next != std::string::npos && text[next] == '=') {
            const ListFields words = fields_of(std::string_view(text).substr(next + 1));
            return words.empty() ? "" : words.front();
        }
    }
    return std::nullopt;
}

/// From the nine numbers of Lattice, which are the edges.
std::string xyz_tilt(std::string_view comment) {
    const ListFields numbers = fields_of(xyz_value(comment, "lattice").value_or(""));
    std::array<Vector, 3> edges{};
    for (std::size_t n = 0; n < 9 && numbers.size() == 9; ++n) {
        edges[n / 3][n % 3] = list_number(numbers[n]).value_or(0);
    }
    return tilt_text(edges);
}

ListFields xyz_names(const std::string& properties, int line, const ListRequest& request) {
    const std::vector<std::string_view> parts = split(properties, ':');
    ListFields names;
    for (std::size_t p = 0; p < parts.size(); p += 3) {
        const std::size_t width = p + 2 < parts.size() ? list_count(parts[p + 2]).value_or(0) : 0;
        if (width == 0 || width > input_limits::columns - names.size()) {
            request.fail(line, fmt::format("Properties is {}, but should be a run of NAME:TYPE:COUNT, of {} columns at "
                                           "most.",
                                           in_quotes(properties), input_limits::columns));
        }
        const std::string_view name = parts[p];
        const bool is_position = (name == "pos" || name == "position" || name == "positions") && width <= 3;
        for (std::size_t k = 0; k < width; ++k) {
            if (is_position) {
                names.emplace_back(1, "xyz"[k]);
            } else {
                names.push_back(width == 1 ? std::string(name) : fmt::format("{}#{}", name, k + 1));
            }
        }
    }
    return names;
}

bool is_xyz(ListLines lines, const ListRequest& request) {
    const std::string_view text = lines.rest();
    if (!list_count(lines.next())) {
        return false;
    }
    const std::string_view comment = lines.next();
    if (xyz_value(comment, "properties")) {
        return true;
    }
    // A table can begin with its count too, and then has a header or a row where the comment would be.
    const ListFields second = fields_of(comment);
    const ListFields third = fields_of(lines.next());
    return count_numbers(third) >= 3 && !third.front().starts_with('#') && !third.front().ends_with(',') &&
           (second.size() != third.size() || count_numbers(second) < 3) && !headed_table_layout(text, request);
}

} // namespace

std::optional<ListLayout> xyz_layout(std::string_view text, const ListRequest& request) {
    ListLines lines(text);
    lines.skip_blank();
    if (!is_xyz(lines, request)) {
        return std::nullopt;
    }
    // A frame ends at the next count rather than after its own, so that a wrong count is reported as that.
    const auto is_count = [](std::string_view line) { return list_count(line).has_value(); };
    std::vector<ListLines> frames;
    while (!lines.done()) {
        frames.push_back(lines);
        lines.next();
        lines.next();
        lines.take_until(is_count);
    }
    lines = frames[request.frame_among(frames.size())];
    ListLayout layout;
    layout.count = list_count(lines.next());
    layout.tilt = xyz_tilt(lines.peek());
    const auto properties = xyz_value(lines.next(), "properties");
    layout.line = lines.taken();
    layout.rows = lines.take_until(is_count);
    if (properties) {
        layout.names = xyz_names(*properties, layout.line, request);
    } else if (const ListFields row = fields_of(layout.rows); row.size() == 4 && !list_number(row.front())) {
        // Four numbers could as well be x, y, z and a size.
        layout.names = {"species", "x", "y", "z"};
    }
    return layout;
}

} // namespace meniscus
