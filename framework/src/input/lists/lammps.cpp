/// The text dumps and data files of LAMMPS and LIGGGHTS.
#include "input/limits.hpp"
#include "input/lists/layout.hpp"
#include "text/text.hpp"

#include <meniscus/vector_algebra.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus {
namespace {

bool begins_item(std::string_view line) {
    return trimmed(line).starts_with("ITEM:");
}

/// The words after `title`, if the line begins with that.
std::optional<ListFields> words_after(std::string_view title, std::string_view line) {
    const ListFields expected = fields_of(title);
    ListFields words = fields_of(lower_case(line));
    if (words.size() < expected.size() || !std::equal(expected.begin(), expected.end(), words.begin())) {
        return std::nullopt;
    }
    words.erase(words.begin(), words.begin() + std::ssize(expected));
    return words;
}

/// The three lines below "ITEM: BOX BOUNDS", which `words` follow.
DumpBox read_dump_box(const ListFields& words, ListLines& lines, const ListRequest& request) {
    const bool has_edges = std::ranges::count(words, "abc") > 0;
    const bool has_tilts = std::ranges::count(words, "xy") > 0;
    const std::size_t width = has_edges ? 4 : (has_tilts ? 3 : 2);
    std::array<std::array<double, 4>, 3> rows{};
    for (auto& row : rows) {
        lines.skip_blank();
        const ListFields fields = fields_of(lines.next());
        if (fields.size() != width || count_numbers(fields) != width) {
            request.fail(lines.taken(), fmt::format("expected {} numbers for the bounds of the box.", width));
        }
        std::ranges::transform(fields, row.begin(), [](const std::string& field) { return *list_number(field); });
    }
    DumpBox box;
    // A tilted box is given by its bounding box, which the tilts xy, xz and yz widen.
    const double xy = rows[0][2];
    const double xz = rows[1][2];
    const double yz = rows[2][2];
    const Vector below{std::min({0.0, xy, xz, xy + xz}), std::min(0.0, yz), 0};
    const Vector above{std::max({0.0, xy, xz, xy + xz}), std::max(0.0, yz), 0};
    box.edges = {Vector{}, Vector{xy, 0, 0}, Vector{xz, yz, 0}};
    for (int axis = 0; axis < 3; ++axis) {
        const auto& row = rows[axis];
        if (has_edges) {
            box.origin[axis] = row[3];
            box.edges[axis] = {row[0], row[1], row[2]};
        } else {
            box.origin[axis] = row[0] - below[axis];
            box.edges[axis][axis] = row[1] - above[axis] - box.origin[axis];
        }
        box.periodic[axis] = words.size() >= 3 && words[words.size() - 3 + axis] == "pp";
    }
    return box;
}

/// Takes the items up to the atoms, and those.
ListLayout take_dump_frame(ListLines& lines, const ListRequest& request) {
    ListLayout layout;
    while (!lines.done()) {
        const std::string_view item = lines.next();
        if (auto names = words_after("item: atoms", item)) {
            layout.names = *std::move(names);
            layout.line = lines.taken();
            layout.rows = lines.take_until(begins_item);
            return layout;
        }
        if (const auto words = words_after("item: box bounds", item)) {
            layout.box = read_dump_box(*words, lines, request);
            layout.tilt = tilt_text(layout.box->edges);
        } else if (words_after("item: number of atoms", item)) {
            lines.skip_blank();
            layout.count = list_count(lines.next());
            if (!layout.count) {
                request.fail(lines.taken(), "expected the number of atoms.");
            }
        }
        lines.take_until(begins_item);
    }
    request.fail(lines.taken(), "the dump ends before the frame's 'ITEM: ATOMS'. If it was cut short, choose an "
                                "earlier 'frame'.");
}

std::string_view before_comment(std::string_view line) {
    return trimmed(line.substr(0, line.find('#')));
}

/// From the line "4 0 0 xy xz yz" of a data file's header.
std::string data_file_tilt(std::string_view header) {
    ListLines lines(header);
    lines.take_until([](std::string_view line) { return before_comment(line).ends_with("yz"); });
    const ListFields words = fields_of(before_comment(lines.peek()));
    if (words.size() != 6 || words[3] != "xy") {
        return {};
    }
    const auto factor = [&](int n) { return list_number(words[n]).value_or(0); };
    return tilt_text({Vector{}, Vector{factor(0), 0, 0}, Vector{factor(1), factor(2), 0}});
}

/// Names the columns of a data file's atoms, which depend on an atom style that the file need not state.
void name_atom_columns(ListLayout& layout, const std::string& style, const ListRequest& request) {
    ListLines rows(layout.rows);
    rows.take_until([](std::string_view line) { return !before_comment(line).empty(); });
    const std::size_t width = fields_of(before_comment(rows.peek())).size();
    const bool fits_spheres = width == 7 || width == 10;
    if (style.empty() && fits_spheres) {
        // The styles full, ellipsoid and body have as many columns, with a whole number in the third.
        rows.take_until([](std::string_view line) {
            const ListFields fields = fields_of(before_comment(line));
            return fields.size() > 2 && !list_count(fields[2]);
        });
    }
    const std::string advice = fmt::format("columns: [_, _, diameter, _, x, y, z{}]", width == 10 ? ", _, _, _" : "");
    if (style == "sphere" || style == "granular" || (style.empty() && fits_spheres && !rows.done())) {
        layout.names = {"id", "type", "diameter", "density", "x", "y", "z"};
        if (width == 10) {
            layout.names.insert(layout.names.end(), {"ix", "iy", "iz"});
        }
        if (style.empty()) {
            layout.assumption =
                fmt::format("the file names no atom style, and is read as 'sphere'. '{}' confirms that.", advice);
        }
    } else if (request.columns_in_order.empty()) {
        request.fail(layout.line,
                     fmt::format("the atom style is {}. Name the columns with 'columns'; the style 'sphere' has '{}'.",
                                 style.empty() ? "not stated" : in_quotes(style), advice));
    }
}

} // namespace

std::string tilt_text(const std::array<Vector, 3>& edges) {
    std::string text;
    for (int edge = 0; edge < 3; ++edge) {
        for (int axis = 0; axis < 3; ++axis) {
            if (axis != edge && edges[edge][axis] != 0) {
                text +=
                    fmt::format("{}{}{} = {:g}", text.empty() ? "" : ", ", "xyz"[axis], "xyz"[edge], edges[edge][axis]);
            }
        }
    }
    return text;
}

Vector DumpBox::point_at(const Vector& fractions) const {
    Vector point = origin;
    for (int edge = 0; edge < 3; ++edge) {
        point = along(point, edges[edge], fractions[edge]);
    }
    return point;
}

Vector DumpBox::wrapped(const Vector& point, int edge) const {
    const Vector normal = cross(edges[(edge + 1) % 3], edges[(edge + 2) % 3]);
    const double volume = dot(edges[edge], normal);
    if (!periodic[edge] || volume == 0) {
        return point;
    }
    return along(point, edges[edge], -std::floor(dot(point - origin, normal) / volume));
}

Vector DumpBox::upright(Vector point) const {
    // An edge leans only along the axes before its own, so z is settled first.
    for (int edge = 2; edge >= 0; --edge) {
        if (periodic[edge] && edges[edge][edge] > 0) {
            point = along(point, edges[edge], -std::floor((point[edge] - origin[edge]) / edges[edge][edge]));
        }
    }
    return point;
}

std::optional<ListLayout> lammps_dump_layout(std::string_view text, const ListRequest& request) {
    ListLines lines(text);
    lines.take_until(
        [&](std::string_view line) { return begins_item(line) || lines.taken() == input_limits::lines_to_header; });
    if (!begins_item(lines.peek())) {
        return std::nullopt;
    }
    // Only the chosen frame is read, so a run that was killed while it wrote leaves the earlier ones usable.
    std::vector<ListLines> frames;
    while (!lines.done()) {
        frames.push_back(lines);
        lines.take_until([](std::string_view line) { return begins_item(line) && words_after("item: atoms", line); });
        lines.next();
        lines.take_until(begins_item);
    }
    return take_dump_frame(frames[request.frame_among(frames.size())], request);
}

std::optional<ListLayout> lammps_data_layout(std::string_view text, const ListRequest& request) {
    ListLayout layout;
    ListLines lines(text);
    while (!layout.count && !lines.done() && lines.taken() < input_limits::lines_to_header) {
        if (const ListFields words = fields_of(before_comment(lines.next()));
            words.size() == 2 && words[1] == "atoms") {
            layout.count = list_count(words[0]);
        }
    }
    if (!layout.count) {
        return std::nullopt;
    }
    lines.take_until([](std::string_view line) { return before_comment(line) == "Atoms"; });
    if (lines.done()) {
        return std::nullopt;
    }
    static_cast<void>(request.frame_among(1));
    layout.tilt = data_file_tilt(text.substr(0, text.size() - lines.rest().size()));
    const std::string_view title = lines.next();
    const std::size_t mark = title.find('#');
    const ListFields style = mark == std::string_view::npos ? ListFields{} : fields_of(title.substr(mark + 1));
    layout.line = lines.taken();
    layout.rows = lines.take_until(
        [](std::string_view line) { return !trimmed(line).empty() && is_letter(trimmed(line).front()); });
    name_atom_columns(layout, style.empty() ? "" : style.front(), request);
    return layout;
}

} // namespace meniscus
