#include "input/lists/reader.hpp"

#include "input/limits.hpp"
#include "input/lists/census.hpp"
#include "input/lists/columns.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus {
namespace {

double radius_from(ListQuantity quantity, double size) {
    switch (quantity) {
    case ListQuantity::diameter:
        return size / 2;
    case ListQuantity::area:
        return radius_of_volume(size, 2);
    case ListQuantity::volume:
        return radius_of_volume(size, 3);
    default:
        return size;
    }
}

class ListReader {
public:
    ListReader(ListLayout layout, const ListRequest& request)
        : layout_(std::move(layout)), request_(request), columns_(choose_columns(layout_, request, list_.warnings)),
          numbers_(request) {
        for (const auto& column : columns_.axes) {
            if (column) {
                positions_.push_back(column->position);
            }
        }
        for (const ListColumn& column : columns_.sizes) {
            positions_.push_back(column.position);
        }
        if (!layout_.assumption.empty() && request.columns_in_order.empty()) {
            list_.warnings.push_back(request.at(layout_.line, layout_.assumption));
        }
    }

    DropletList read() {
        check_nothing_is_above();
        const std::string frame = choose_frame();
        const int census_dimension = is_census(layout_, request_) ? dimension_of_census() : 0;
        std::size_t rows = 0;
        for_each_row([&](const ListFields& fields, int line) {
            ++rows;
            check_width(fields, line);
            if (leaves_out_summary(fields, line) || (columns_.frame && frame_of(fields) != frame)) {
                return;
            }
            if (list_.spheres.size() == input_limits::droplets) {
                fail(line, fmt::format("the list is past the limit of {} droplets.", input_limits::droplets));
            }
            if (census_dimension > 0) {
                add_from_census(fields, line, census_dimension);
            } else {
                const Vector center = read_center(fields, line);
                list_.spheres.push_back({placed_upright({center, read_radius(fields, line)}, line), line});
            }
        });
        numbers_.check_decimal_mark(layout_.separator);
        if (layout_.count && rows != *layout_.count) {
            fail(layout_.line, fmt::format("the list announces {} rows, but has {}.{}", *layout_.count, rows,
                                           is_table() ? " If that number is no count, pass over it with 'skip'." : ""));
        }
        if (list_.spheres.empty()) {
            fail(layout_.line,
                 census_dimension > 0 ? "the frame has no free droplet." : "no droplet is listed below the header.");
        }
        warn_of_tilt();
        return std::move(list_);
    }

private:
    [[noreturn]] void fail(int line, const std::string& message) const { request_.fail(line, message); }
    [[nodiscard]] bool is_table() const { return layout_.kind != ListLayout::Kind::particles; }

    static std::string field_at(const ListFields& fields, const ListColumn& column) {
        return column.position < fields.size() ? fields[column.position] : "";
    }

    /// Spelt in one way, since 1 and 1.0 are the same frame.
    [[nodiscard]] std::string frame_of(const ListFields& fields) const {
        const std::string field = field_at(fields, *columns_.frame);
        const auto number = list_number(field);
        return number ? number_text(*number) : field;
    }

    template <class Visit>
    void for_each_row(Visit visit) const {
        for (ListRows rows(layout_.rows, layout_.separator); !rows.done();) {
            const int line = layout_.line + rows.lines() + 1;
            ListFields fields = rows.next();
            if (rows.ended_in_quotes()) {
                fail(line, "a quote opens here and never closes.");
            }
            if (!is_table()) {
                fields.erase(std::ranges::find_if(fields, [](const std::string& f) { return f.starts_with('#'); }),
                             fields.end());
            }
            if (!fields.empty() && !is_comment(fields, line)) {
                visit(fields, line);
            }
        }
    }

    /// How many of the columns that are read hold a number.
    [[nodiscard]] std::size_t numbers_in(const ListFields& fields) const {
        return std::ranges::count_if(positions_, [&](std::size_t position) {
            return position < fields.size() && list_number(fields[position]);
        });
    }

    [[nodiscard]] bool is_data(const ListFields& fields) const { return numbers_in(fields) == positions_.size(); }

    /// A '#' also begins labels, and spreadsheets' errors such as #DIV/0!, whose rows must not vanish.
    [[nodiscard]] bool is_comment(const ListFields& fields, int line) const {
        const std::string& first = fields.front();
        if (!first.starts_with('#') || first == "#" || first.starts_with("# ")) {
            return first.starts_with('#');
        }
        if (is_data(fields)) {
            fail(line, fmt::format("{} may be a label, or begin a comment. Remove the '#', or put a space after it to "
                                   "leave the row out.",
                                   in_quotes(first)));
        }
        return list_number(first.substr(1)) || numbers_in(fields) == 0;
    }

    /// Sorting a sheet can move its header down, and the rows above it would be lost.
    void check_nothing_is_above() const {
        for (ListLines lines(layout_.above); !lines.done();) {
            if (is_data(fields_of(lines.next(), layout_.separator))) {
                fail(lines.taken(), fmt::format("this row stands above the header, which is on line {}. If it is no "
                                                "droplet, pass over it with 'skip'.",
                                                layout_.line));
            }
        }
    }

    void check_width(const ListFields& fields, int line) const {
        if (fields.size() > columns_.width || (fields.size() < columns_.width && layout_.separator == ' ')) {
            const bool is_first = is_table() && list_.spheres.empty();
            fail(line, fmt::format("the row has {} fields, and {} {}.{}{}", fields.size(),
                                   request_.columns_in_order.empty() ? "the header" : "'columns'", columns_.width,
                                   layout_.separator == ',' ? " Decimal commas need ';' between the columns." : "",
                                   is_first ? " 'columns' names every column in order, with '_' for one that is not "
                                              "read, and 'skip' passes over lines at the top."
                                            : ""));
        }
    }

    /// The label of a row of statistics, such as ImageJ's Summarize and spreadsheets put below a table.
    [[nodiscard]] std::optional<std::string> summary_label(const ListFields& fields) const {
        constexpr std::array labels{"mean", "sd", "min", "max", "total", "sum", "average"};
        for (std::size_t position = 0; is_table() && position < std::min<std::size_t>(2, fields.size()); ++position) {
            if (std::ranges::count(positions_, position) == 0 &&
                std::ranges::count(labels, lower_case(fields[position])) > 0) {
                return fields[position];
            }
        }
        return std::nullopt;
    }

    bool leaves_out_summary(const ListFields& fields, int line) {
        const auto label = summary_label(fields);
        const bool is_left_out = label && layout_.kind == ListLayout::Kind::table;
        if (label && ++summaries_ <= 4) {
            list_.warnings.push_back(
                request_.at(line, fmt::format("the row {} looks like a summary, {}.", in_quotes(*label),
                                              is_left_out ? "and is left out" : "but is read as a droplet")));
        }
        return is_left_out;
    }

    /// What a table's rows of the chosen frame hold in the column that tells the frames apart.
    [[nodiscard]] std::string choose_frame() const {
        if (!columns_.frame) {
            static_cast<void>(is_table() ? request_.frame_among(1) : 0);
            return {};
        }
        std::optional<std::string> first;
        std::optional<std::string> asked;
        std::string last;
        for_each_row([&](const ListFields& fields, int line) {
            if (summary_label(fields)) {
                return;
            }
            last = frame_of(fields);
            first = first.value_or(last);
            asked = request_.frame && list_number(last) == request_.frame ? last : asked;
            if (last != *first && (!request_.frame || last.empty() || first->empty())) {
                check_width(fields, line);
                fail(line, fmt::format("column {} changes from {} to {}, so the list may hold several frames. Choose "
                                       "one with 'frame', or read all rows with {}.",
                                       in_quotes(columns_.frame->name), in_quotes(*first), in_quotes(last),
                                       request_.columns_in_order.empty() ? "'columns: {frame: _}'" : "'_' for it"));
            }
        });
        if (!request_.frame || !first || std::isinf(*request_.frame)) {
            return request_.frame == ListRequest::first_frame ? first.value_or("") : last;
        }
        if (!asked) {
            fail(layout_.line,
                 fmt::format("'frame' is {}, but column {} has no such value. It runs from {} to {}.", *request_.frame,
                             in_quotes(columns_.frame->name), in_quotes(*first), in_quotes(last)));
        }
        return *asked;
    }

    Vector read_center(const ListFields& fields, int line) {
        Vector values{};
        for (int axis = 0; axis < 3; ++axis) {
            const auto& column = columns_.axes[axis];
            if (column && (axis < request_.dimension || !field_at(fields, *column).empty())) {
                values[axis] = numbers_.read(field_at(fields, *column), column->name, line);
            }
        }
        Vector center = values;
        for (int axis = 0; axis < 3; ++axis) {
            if (columns_.axes[axis] && columns_.axes[axis]->is_scaled) {
                center[axis] = layout_.box->point_at(values)[axis];
            }
        }
        for (int axis = 0; axis < request_.dimension; ++axis) {
            if (columns_.axes[axis] && columns_.axes[axis]->is_unwrapped) {
                center = layout_.box->wrapped(center, axis);
            }
        }
        if (request_.dimension == 2) {
            // A dump rounds its fractions to six digits.
            const auto& z = columns_.axes[2];
            if (std::abs(center[2]) > (z && z->is_scaled ? 1e-5 * layout_.box->edges[2][2] : 0)) {
                fail(line,
                     fmt::format("column 'z': the grid is 2D, but z is {}. To drop z, skip it with {}.", center[2],
                                 request_.columns_in_order.empty() ? "'columns: {z: _}'" : "'_' in 'columns'"));
            }
            center[2] = 0;
        }
        return center;
    }

    /// 0 if the list has no sizes.
    double read_radius(const ListFields& fields, int line) {
        std::optional<double> radius;
        for (const ListColumn& column : columns_.sizes) {
            const double size = numbers_.read(field_at(fields, column), column.name, line);
            if (size <= 0) {
                fail(line, fmt::format("column {}: must be above 0, but is {}.", in_quotes(column.name), size));
            }
            const double own = radius_from(column.quantity, size);
            radius = radius.value_or(own);
            if (std::abs(own - *radius) > 0.01 * own) {
                fail(line, fmt::format("the columns {} and {} give different sizes. Choose one with "
                                       "'columns: {{radius: NAME}}' or 'columns: {{diameter: NAME}}'.",
                                       in_quotes(columns_.sizes.front().name), in_quotes(column.name)));
            }
        }
        return radius.value_or(0);
    }

    /// From the list's units and origin to the run's.
    [[nodiscard]] Sphere placed(Sphere sphere, int line) const {
        const double scale = request_.scale.value_or(1);
        if (request_.flip_y) {
            sphere.center[1] = *request_.flip_y - sphere.center[1];
        }
        for (double& coordinate : sphere.center) {
            coordinate *= scale;
        }
        sphere.center[2] = request_.z.value_or(sphere.center[2]);
        for (int axis = 0; request_.offset && axis < 3; ++axis) {
            sphere.center[axis] += (*request_.offset)[axis];
        }
        sphere.radius = request_.radius.value_or(scale * sphere.radius);
        const auto is_finite = [](double value) { return std::isfinite(value); };
        if (!std::ranges::all_of(sphere.center, is_finite) || !is_finite(sphere.radius) || sphere.radius <= 0) {
            fail(line, "in the run's units, the droplet's place or size is out of the range of numbers.");
        }
        return sphere;
    }

    /// What the overhang of a tilted box has outside the run's comes in on the other side.
    [[nodiscard]] Sphere placed_upright(const Sphere& listed, int line) const {
        Sphere sphere = placed(listed, line);
        if (layout_.tilt.empty() || !request_.is_outside(sphere.center, 0)) {
            return sphere;
        }
        if (layout_.box) {
            Vector image = layout_.box->upright(listed.center);
            image[2] = request_.dimension == 2 ? 0 : image[2];
            sphere = placed({image, listed.radius}, line);
        }
        if (request_.is_outside(sphere.center, sphere.radius)) {
            fail(line,
                 fmt::format("the droplet lies outside the run's box, and the list's own box is tilted ({}). Make "
                             "the run's hold the overhang, or give a dump whose sides are periodic.",
                             layout_.tilt));
        }
        return sphere;
    }

    void warn_once(int line, const std::string& message) {
        if (std::ranges::none_of(list_.warnings, [&](const std::string& given) { return given.ends_with(message); })) {
            list_.warnings.push_back(request_.at(line, message));
        }
    }

    void warn_of_tilt() {
        const Problem* const box = request_.box;
        if (!layout_.tilt.empty() && box != nullptr &&
            (box->periodic(1) || (box->dimension == 3 && box->periodic(2)))) {
            list_.warnings.push_back(
                request_.at(layout_.line,
                            fmt::format("the list's box is tilted ({}) and the run's is upright, so droplets may have "
                                        "other neighbours across its periodic sides.",
                                        layout_.tilt)));
        }
    }

    /// That of the run which wrote a droplets.csv. In 2D its `volume` is an area.
    int dimension_of_census() {
        std::optional<bool> is_flat;
        for_each_row([&](const ListFields& fields, int line) {
            if (is_flat.value_or(true) && is_data(fields) && !summary_label(fields)) {
                const CensusRow row(layout_.names, fields, line, numbers_);
                is_flat = row.is_flat() && (is_flat || request_.dimension == 2 || !row.is_solid());
            }
        });
        const int dimension = is_flat.value_or(request_.dimension == 2) ? 2 : 3;
        if (dimension == 2 && request_.dimension == 3 && !request_.z) {
            fail(layout_.line, "the grid is 3D, and the list is of a 2D run. Give all droplets one 'z'.");
        }
        if (dimension == 3 && request_.z && columns_.axes[2]) {
            fail(layout_.line, "'z' is given, but the list is of a 3D run. Remove the key, or skip the column with "
                               "'columns: {z: _}'.");
        }
        return dimension;
    }

    void add_from_census(const ListFields& fields, int line, int dimension) {
        if (fields.size() < columns_.width && !layout_.rows.ends_with('\n')) {
            fail(line, "the row is cut short. If the run was killed, choose an earlier 'frame'.");
        }
        const CensusRow row(layout_.names, fields, line, numbers_);
        if (row.volume == 0) {
            // The droplet is gone.
            return;
        }
        if (!row.is_free()) {
            warn_once(line, "this row and any other without a diameter are left out: they are of threads, or of "
                            "droplets that were partly out of the box.");
            return;
        }
        if (row.is_stretched()) {
            warn_once(line, "this droplet, and perhaps others, was far from round. Each becomes the sphere of its "
                            "volume; 'initial: {from: FOLDER}' keeps the shapes.");
        }
        const Sphere part = placed({read_center(fields, line), read_radius(fields, line)}, line);
        list_.spheres.push_back({whole_droplet(row, part.center, dimension, request_), line});
    }

    ListLayout layout_;
    const ListRequest& request_;
    DropletList list_;
    ListColumns columns_;
    ListNumbers numbers_;
    /// Of the columns that are read as lengths.
    std::vector<std::size_t> positions_;
    int summaries_ = 0;
};

} // namespace

DropletList read_list_rows(ListLayout layout, const ListRequest& request) {
    return ListReader(std::move(layout), request).read();
}

} // namespace meniscus
