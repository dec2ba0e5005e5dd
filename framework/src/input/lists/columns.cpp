#include "input/lists/columns.hpp"

#include "input/limits.hpp"
#include "input/lists/census.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace meniscus {
namespace {

/// All sizes serve one purpose.
ListQuantity purpose_of(ListQuantity quantity) {
    return quantity > ListQuantity::z && quantity < ListQuantity::frame ? ListQuantity::radius : quantity;
}

class ColumnChooser {
public:
    ColumnChooser(const ListLayout& layout, const ListRequest& request, std::vector<std::string>& warnings)
        : layout_(layout), request_(request), warnings_(warnings), is_renamed_(!request.columns_in_order.empty()),
          is_census_(is_census(layout, request)), names_(is_renamed_ ? request.columns_in_order : layout.names) {}

    [[nodiscard]] ListColumns choose() const {
        if (names_.size() > input_limits::columns) {
            fail(fmt::format("there are more than the limit of {} columns.", input_limits::columns));
        }
        ListColumns columns;
        columns.width = names_.size();
        std::vector<ListColumn> lengths;
        for (int axis = 0; axis < 3; ++axis) {
            columns.axes[axis] = only(best_for(static_cast<ListQuantity>(axis)));
            check_axis(columns.axes[axis], axis);
            if (columns.axes[axis]) {
                lengths.push_back(*columns.axes[axis]);
            }
        }
        const auto is_scaled = [](const ListColumn& column) { return column.is_scaled; };
        if (std::ranges::any_of(lengths, is_scaled) && !std::ranges::all_of(lengths, is_scaled) &&
            !layout_.tilt.empty()) {
            fail("the box is tilted, and only some of the coordinates are scaled.");
        }
        columns.sizes = is_census_ ? asked_for(ListQuantity::volume, "volume") : best_for(ListQuantity::radius);
        check_sizes(columns.sizes);
        lengths.insert(lengths.end(), columns.sizes.begin(), columns.sizes.end());
        check_units(lengths);
        compare_with_header(lengths);
        if (layout_.kind == ListLayout::Kind::table || (is_plain() && request_.frame)) {
            columns.frame = only(best_for(ListQuantity::frame));
        }
        warn_of_picture(columns);
        return columns;
    }

private:
    [[noreturn]] void fail(const std::string& message) const { request_.fail(std::max(layout_.line, 1), message); }
    [[nodiscard]] bool is_plain() const { return layout_.kind == ListLayout::Kind::plain_table; }
    [[nodiscard]] bool has(const char* name) const { return std::ranges::count(names_, name) > 0; }

    /// The column that `columns` gives for a quantity, as a map.
    [[nodiscard]] std::vector<ListColumn> asked_for(ListQuantity quantity, const std::string& name) const {
        std::vector<ListColumn> found;
        for (std::size_t position = 0; position < names_.size() && name != "_"; ++position) {
            if (names_[position] == name) {
                const ListColumn usual = usual_meaning(name, layout_.box.has_value()).value_or(ListColumn{});
                if (usual.is_scaled && usual.quantity != quantity) {
                    fail(fmt::format("{} is a fraction of the box along its own axis, and cannot serve as {}.",
                                     in_quotes(name), quantity_name(quantity)));
                }
                found.push_back(
                    {quantity, 0, usual.is_scaled, usual.is_unwrapped && usual.quantity == quantity, position, name});
            }
        }
        if (found.empty() && name != "_") {
            fail(fmt::format("'columns' asks for {}, but the columns are {}.", in_quotes(name),
                             in_quotes(joined(names_))));
        }
        return found;
    }

    [[nodiscard]] std::optional<ListColumn> meaning_at(std::size_t position) const {
        const std::string& name = names_[position];
        auto column = usual_meaning(name, layout_.box.has_value());
        if (!column || (is_plain() && column->quantity != ListQuantity::frame &&
                        (name != quantity_name(column->quantity) || column->rank > 0))) {
            return std::nullopt;
        }
        const bool is_red = name == "r" && has("g") && has("b");
        const bool is_taken =
            std::ranges::any_of(request_.columns_by_name, [&](const auto& entry) { return entry.second == name; });
        if (is_red || is_taken || (column->quantity == ListQuantity::volume && request_.dimension == 2)) {
            return std::nullopt;
        }
        column->position = position;
        column->name = name;
        return column;
    }

    /// The columns of the lowest rank for a purpose.
    [[nodiscard]] std::vector<ListColumn> best_for(ListQuantity purpose) const {
        const std::vector<std::string> keys = list_quantities();
        for (const auto& [key, name] : request_.columns_by_name) {
            const auto quantity = static_cast<ListQuantity>(std::ranges::find(keys, key) - keys.begin());
            if (purpose_of(quantity) == purpose) {
                return asked_for(quantity, name);
            }
        }
        std::vector<ListColumn> found;
        for (std::size_t position = 0; position < names_.size(); ++position) {
            if (auto column = meaning_at(position); column && purpose_of(column->quantity) == purpose) {
                found.push_back(*std::move(column));
            }
        }
        if (!found.empty()) {
            const int best = std::ranges::min(found, {}, &ListColumn::rank).rank;
            std::erase_if(found, [&](const ListColumn& column) { return column.rank > best; });
        }
        return found;
    }

    void check_names_differ(const std::vector<ListColumn>& found) const {
        if (found.size() > 1 && found[0].name == found[1].name) {
            fail(fmt::format("two columns are named {}. Name them all, in order, with 'columns'.",
                             in_quotes(found[0].name)));
        }
    }

    [[nodiscard]] std::optional<ListColumn> only(const std::vector<ListColumn>& found) const {
        check_names_differ(found);
        if (found.size() > 1) {
            fail(fmt::format("both {0} and {1} could be {2}. Choose one with 'columns: {{{2}: NAME}}'.",
                             in_quotes(found[0].name), in_quotes(found[1].name), quantity_name(found[0].quantity)));
        }
        return found.empty() ? std::nullopt : std::optional(found.front());
    }

    void check_axis(const std::optional<ListColumn>& column, int axis) const {
        if (axis < 2 && !column) {
            fail(fmt::format("there is no column '{}' among {}. Name it with 'columns'.", "xy"[axis],
                             in_quotes(joined(names_))));
        }
        if (axis == 2 && !column && request_.dimension == 3 && !request_.z) {
            fail("the grid is 3D, but there is no column 'z'. Name it with 'columns', or give all droplets one 'z'.");
        }
        if (axis == 2 && column && request_.z && !is_census_) {
            fail(fmt::format("'z' is given, but so is the column {}. Remove the key, or skip the column with {}.",
                             in_quotes(column->name), how_to_skip("z")));
        }
    }

    [[nodiscard]] std::string how_to_skip(const char* key) const {
        return is_renamed_ ? "'_' in 'columns'" : fmt::format("'columns: {{{}: _}}'", key);
    }

    void check_sizes(const std::vector<ListColumn>& sizes) const {
        check_names_differ(sizes);
        if (sizes.empty()) {
            if (!request_.radius) {
                fail(fmt::format("there is no radius or diameter among the columns {}. Name one with 'columns', as in "
                                 "'columns: {{diameter: NAME}}', or give all droplets one 'radius'.",
                                 in_quotes(joined(names_))));
            }
            return;
        }
        const ListColumn& size = sizes.front();
        if (request_.radius) {
            fail(fmt::format("'radius' is given, but so is the column {}. Remove the key, or skip the column with {}.",
                             in_quotes(size.name), how_to_skip("radius")));
        }
        const bool was_asked_for = is_renamed_ || request_.columns_by_name.contains("area");
        if (size.quantity == ListQuantity::area && request_.dimension == 3 && !request_.z && !was_asked_for) {
            fail(fmt::format("in 3D, {0} may be a droplet's surface or its cross-section. If it is the cross-section, "
                             "say so with \"columns: {{area: {0}}}\".",
                             in_quotes(size.name)));
        }
    }

    /// The column's name in the file, which `columns` may have replaced.
    [[nodiscard]] const std::string& header_name(const ListColumn& column) const {
        return layout_.names.size() == names_.size() ? layout_.names[column.position] : column.name;
    }

    /// Meniscus has no units, so only the user can tell how the list's relate to the run's.
    void check_units(const std::vector<ListColumn>& lengths) const {
        const std::string& first = header_name(lengths.front());
        const std::string unit = ColumnName(first).unit;
        for (const ListColumn& column : lengths) {
            std::string own = ColumnName(header_name(column)).unit;
            if (column.quantity > ListQuantity::diameter) {
                own.erase(own.find_last_not_of("^23\u00B2\u00B3") + 1);
            }
            if (own != unit) {
                fail(fmt::format("the columns {} and {} are not in the same unit, and one 'scale' serves both. If "
                                 "they are, pass over the header with 'skip', and name the 'columns' in order.",
                                 in_quotes(first), in_quotes(header_name(column))));
            }
        }
        if (!unit.empty() && !request_.scale) {
            fail(fmt::format("the lengths are in {}. Give that length in the run's units as 'scale', even if it is 1.",
                             in_quotes(unit)));
        }
    }

    void compare_with_header(const std::vector<ListColumn>& lengths) const {
        for (const ListColumn& column : lengths) {
            const auto stated = usual_meaning(header_name(column), layout_.box.has_value());
            if (is_renamed_ && stated &&
                (stated->quantity != column.quantity || stated->is_scaled != column.is_scaled)) {
                warnings_.push_back(request_.at(
                    layout_.line, fmt::format("the list's column {} is read as {}, because 'columns' says so.",
                                              in_quotes(header_name(column)), in_quotes(column.name))));
            }
        }
    }

    void warn_of_picture(const ListColumns& columns) const {
        const bool is_measured = (!columns.sizes.empty() && columns.sizes.front().quantity == ListQuantity::area) ||
                                 has("xm") || has("feret") || has("perim.") || (has("area") && has(""));
        if (is_measured && layout_.kind == ListLayout::Kind::table && !request_.flip_y && !request_.keeps_y) {
            warnings_.push_back(request_.at(
                layout_.line, "ImageJ counts y down from the top, so these droplets would be the picture's mirror "
                              "image. Give the picture's height as 'flip_y', or keep y with 'flip_y: off'."));
        }
    }

    const ListLayout& layout_;
    const ListRequest& request_;
    std::vector<std::string>& warnings_;
    bool is_renamed_;
    bool is_census_;
    const ListFields& names_;
};

} // namespace

ListColumns choose_columns(const ListLayout& layout, const ListRequest& request, std::vector<std::string>& warnings) {
    return ColumnChooser(layout, request, warnings).choose();
}

} // namespace meniscus
