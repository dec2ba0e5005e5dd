#include "input/droplet_list.hpp"

#include "input/lists/census.hpp"
#include "input/lists/reader.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

[[noreturn]] void refuse_unnamed_columns(std::string_view text, const ListRequest& request) {
    const std::string_view first = ListLines(trimmed(text)).peek();
    const char* axes = request.dimension == 3 ? "x, y, z" : "x, y";
    if (first.empty()) {
        throw InputError(fmt::format("{}: the list is empty.", request.name));
    }
    if (!request.columns_in_order.empty()) {
        throw InputError(
            fmt::format("{}: no line is a row of numbers; the first is {}.", request.name, in_quotes(first)));
    }
    throw InputError(fmt::format("{0}: no header names the columns {1} and radius; the first line is {2}. Name them in "
                                 "order with 'columns', as in 'columns: [{1}, radius]'; '_' skips one.",
                                 request.name, axes, in_quotes(first)));
}

ListLayout find_list_layout(std::string_view text, const ListRequest& request) {
    const bool is_renamed = !request.columns_in_order.empty();
    for (const auto format :
         {lammps_dump_layout, xyz_layout, lammps_data_layout, is_renamed ? bare_table_layout : headed_table_layout}) {
        if (auto layout = format(text, request)) {
            if (layout->names.empty() && !is_renamed) {
                break;
            }
            return *std::move(layout);
        }
    }
    refuse_unnamed_columns(text, request);
}

/// What reads as a plain table is one, whatever its title resembles and its other columns are called. The lists in
/// saved pipelines rely on that.
std::optional<DropletList> read_plain_table(std::string_view text, const ListRequest& request) {
    if (!request.columns_in_order.empty() || !request.columns_by_name.empty()) {
        return std::nullopt;
    }
    try {
        auto layout = plain_table_layout(text);
        if (!layout || is_census(*layout, request)) {
            return std::nullopt;
        }
        return read_list_rows(*std::move(layout), request);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace

DropletList parse_droplet_list(std::string_view text, const ListRequest& request) {
    // Skipped lines stay as empty ones, so that messages give the file's own line numbers.
    std::string shortened;
    if (request.skip > 0) {
        ListLines lines(text);
        lines.take_until([&](std::string_view) { return lines.taken() == request.skip; });
        text = shortened.append(lines.taken(), '\n').append(lines.rest());
    }
    if (auto list = read_plain_table(text, request)) {
        return *std::move(list);
    }
    return read_list_rows(find_list_layout(text, request), request);
}

std::string droplet_list_text(const std::vector<ListedSphere>& spheres, int dimension) {
    std::string text = dimension == 3 ? "x y z radius\n" : "x y radius\n";
    for (const auto& [sphere, line] : spheres) {
        for (int axis = 0; axis < dimension; ++axis) {
            text += number_text(sphere.center[axis]) + ' ';
        }
        text += number_text(sphere.radius) + '\n';
    }
    return text;
}

} // namespace meniscus
