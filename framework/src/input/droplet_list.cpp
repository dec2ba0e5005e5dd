#include "input/droplet_list.hpp"

#include "input/limits.hpp"
#include "input/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace meniscus {
namespace {

using Fields = std::vector<std::string>;

constexpr std::array<std::string_view, 4> column_names{"x", "y", "z", "radius"};
constexpr std::size_t z_column = 2;
constexpr std::size_t radius_column = 3;

/// Takes rows from the front of a text, with the quoting of RFC 4180. The separator ' ' stands for any run of blanks.
class Rows {
public:
    Rows(std::string_view text, char separator) : rest_(text), separator_(separator) {}

    [[nodiscard]] bool done() const { return rest_.empty(); }
    /// The lines taken so far.
    [[nodiscard]] int lines() const { return lines_; }
    [[nodiscard]] bool ended_in_quotes() const { return ended_in_quotes_; }

    /// The next row, without its trailing empty fields. Fields past the limit of columns are dropped.
    Fields next() {
        Fields fields;
        do {
            std::string field = next_field();
            if (fields.size() <= input_limits::columns) {
                fields.push_back(std::move(field));
            }
        } while (take_separator());
        while (!fields.empty() && fields.back().empty()) {
            fields.pop_back();
        }
        ++lines_;
        return fields;
    }

private:
    [[nodiscard]] bool separates(char c) const { return c == separator_ || (separator_ == ' ' && c == '\t'); }

    char take() {
        const char c = rest_.front();
        rest_.remove_prefix(1);
        return c;
    }

    bool take_separator() { return !done() && take() != '\n'; }

    std::string next_field() {
        while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) {
            take();
        }
        std::string field = rest_.starts_with('"') ? take_quoted() : "";
        while (!done() && rest_.front() != '\n' && !separates(rest_.front())) {
            field += take();
        }
        return std::string(trimmed(field));
    }

    std::string take_quoted() {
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

    std::string_view rest_;
    char separator_;
    int lines_ = 0;
    bool ended_in_quotes_ = false;
};

struct Header {
    int line = 0;
    char separator = ',';
    /// In lower case.
    Fields names;
    /// The text before the header's line, and after it.
    std::string_view above;
    std::string_view below;
};

/// A line is a header if some separator splits it into x, y and radius, among others. NumPy writes it as a comment.
std::optional<Header> as_header(std::string_view line) {
    const bool is_comment = line.starts_with('#');
    const std::string text = lower_case(line.substr(is_comment ? 1 : 0));
    for (const char separator : {',', ';', '\t', '|', ' '}) {
        Fields names = Rows(text, separator).next();
        const auto has = [&](const char* name) { return std::ranges::count(names, name) > 0; };
        if (has("x") && has("y") && has("radius")) {
            return Header{0, separator, std::move(names), {}, {}};
        }
    }
    return std::nullopt;
}

/// A title can name the columns too, so the header is the last such line before the numbers begin.
std::optional<Header> find_header(std::string_view text) {
    std::optional<Header> header;
    std::size_t start = 0;
    for (int number = 1; number <= input_limits::lines_to_header && start < text.size(); ++number) {
        const std::string_view line = text.substr(start, text.find('\n', start) - start);
        const std::size_t next = std::min(start + line.size() + 1, text.size());
        if (auto found = as_header(line)) {
            header = {number, found->separator, std::move(found->names), text.substr(0, start), text.substr(next)};
        } else if (header && std::ranges::any_of(line, is_digit)) {
            break;
        }
        start = next;
    }
    return header;
}

/// Whether a number such as 1,234 could as well be a whole one with its thousands set apart by `mark`.
bool could_be_thousands(std::string_view number, char mark) {
    number.remove_prefix(number.starts_with('-') || number.starts_with('+') ? 1 : 0);
    const std::size_t at = number.find(mark);
    return at >= 1 && at <= 3 && number.size() == at + 4 && number.front() != '0' &&
           std::ranges::all_of(number.substr(at + 1), is_digit);
}

/// What the numbers seen so far say about one decimal mark.
struct MarkUse {
    char mark;
    std::string example;
    int line = 0;
    bool is_certain = false;

    void note(const std::string& number, int at_line) {
        if (number.find(mark) == std::string::npos) {
            return;
        }
        if (line == 0) {
            example = number;
            line = at_line;
        }
        is_certain = is_certain || !could_be_thousands(number, mark);
    }
};

class ListReader {
public:
    ListReader(Header header, std::string name, int dimension)
        : header_(std::move(header)), name_(std::move(name)), dimension_(dimension) {
        if (header_.names.size() > input_limits::columns) {
            fail(header_.line, fmt::format("there are more than the limit of {} columns.", input_limits::columns));
        }
        for (std::size_t c = 0; c < column_names.size(); ++c) {
            const auto found = std::ranges::find(header_.names, column_names[c]);
            if (std::count(found, header_.names.end(), column_names[c]) > 1) {
                fail(header_.line, fmt::format("two columns are named '{}'.", column_names[c]));
            }
            if (found != header_.names.end()) {
                positions_[c] = static_cast<std::size_t>(found - header_.names.begin());
            }
        }
        if (dimension == 3 && !positions_[z_column]) {
            fail(header_.line, "the grid is 3D, but there is no column 'z'.");
        }
    }

    std::vector<ListedSphere> read() {
        check_nothing_is_above();
        std::vector<ListedSphere> spheres;
        for (Rows rows(header_.below, header_.separator); !rows.done();) {
            const int line = header_.line + rows.lines() + 1;
            const Fields fields = rows.next();
            if (rows.ended_in_quotes()) {
                fail(line, "a quote opens here and never closes.");
            }
            if (fields.empty() || is_comment(fields, line)) {
                continue;
            }
            if (spheres.size() == input_limits::droplets) {
                fail(line, fmt::format("the list is past the limit of {} droplets.", input_limits::droplets));
            }
            spheres.push_back({read_row(fields, line), line});
        }
        check_decimal_mark();
        if (spheres.empty()) {
            fail(header_.line, "no droplet is listed below the header.");
        }
        return spheres;
    }

private:
    [[noreturn]] void fail(int line, const std::string& message) const {
        throw InputError(fmt::format("{}:{}: {}", name_, line, message));
    }

    static std::optional<double> value_of(std::string field) {
        std::ranges::replace(field, ',', '.');
        return parse_number(field);
    }

    /// How many of the columns that are read hold a number.
    [[nodiscard]] std::ptrdiff_t numbers_in(const Fields& fields) const {
        return std::ranges::count_if(positions_, [&](const std::optional<std::size_t>& position) {
            return position && *position < fields.size() && value_of(fields[*position]);
        });
    }

    [[nodiscard]] bool is_data(const Fields& fields) const {
        return numbers_in(fields) == (positions_[z_column] ? 4 : 3);
    }

    /// A '#' also begins labels, and spreadsheets' errors such as #DIV/0!, whose rows must not vanish.
    [[nodiscard]] bool is_comment(const Fields& fields, int line) const {
        const std::string& first = fields.front();
        if (!first.starts_with('#') || first == "#" || first.starts_with("# ")) {
            return first.starts_with('#');
        }
        if (is_data(fields)) {
            fail(line, fmt::format("{} may be a label, or begin a comment. Remove the '#', or put a space after it to "
                                   "leave the row out.",
                                   in_quotes(first)));
        }
        return value_of(first.substr(1)) || numbers_in(fields) == 0;
    }

    /// Sorting a sheet can move its header down, and the rows above it would be lost.
    void check_nothing_is_above() const {
        int line = 0;
        for (const std::string_view text : split(header_.above, '\n')) {
            ++line;
            if (is_data(Rows(text, header_.separator).next())) {
                fail(line, fmt::format("this row stands above the header, which is on line {}.", header_.line));
            }
        }
    }

    Sphere read_row(const Fields& fields, int line) {
        const std::size_t columns = header_.names.size();
        if (fields.size() > columns || (fields.size() < columns && header_.separator == ' ')) {
            fail(line, fmt::format("the row has {} fields, and the header {}.{}", fields.size(), columns,
                                   header_.separator == ',' ? " Decimal commas need ';' between the columns." : ""));
        }
        std::array<double, 4> values{};
        for (std::size_t c = 0; c < values.size(); ++c) {
            const std::size_t position = positions_[c].value_or(fields.size());
            const std::string field = position < fields.size() ? fields[position] : "";
            if (field.empty() && c == z_column && dimension_ == 2) {
                continue;
            }
            const auto value = value_of(field);
            if (!value) {
                fail(line, fmt::format("column '{}': {}", column_names[c], why_no_number(field)));
            }
            values[c] = *value;
            points_.note(field, line);
            commas_.note(field, line);
        }
        if (values[radius_column] <= 0) {
            fail(line, fmt::format("column 'radius': must be above 0, but is {}.", values[radius_column]));
        }
        if (dimension_ == 2 && values[z_column] != 0) {
            fail(line, fmt::format("column 'z': the grid is 2D, but z is {}.", values[z_column]));
        }
        return {{values[0], values[1], dimension_ == 3 ? values[z_column] : 0.0}, values[radius_column]};
    }

    static std::string why_no_number(const std::string& field) {
        if (field.empty()) {
            return "the value is missing.";
        }
        const bool is_grouped =
            field.find_first_not_of("0123456789.,' ", 1) == std::string::npos && is_digit(field.back());
        return fmt::format("{} is not a finite number.{}", in_quotes(field),
                           is_grouped ? " Write thousands with no separator." : "");
    }

    void check_decimal_mark() const {
        if (points_.line > 0 && commas_.line > 0) {
            fail(commas_.line, fmt::format("{} has a comma, but {} on line {} has a point, so one of them may set "
                                           "thousands apart. Use one decimal mark, and no separator of thousands.",
                                           in_quotes(commas_.example), in_quotes(points_.example), points_.line));
        }
        // Semicolons come from the places where a point sets thousands apart.
        const MarkUse& use = commas_.line == 0 && header_.separator == ';' ? points_ : commas_;
        if (use.line > 0 && !use.is_certain) {
            fail(use.line, fmt::format("{} is ambiguous: its '{}' may be a decimal mark or set thousands apart, and no "
                                       "other number tells which. Write {}0 for a decimal, or leave the mark out.",
                                       in_quotes(use.example), use.mark, use.example));
        }
    }

    Header header_;
    std::string name_;
    int dimension_;
    std::array<std::optional<std::size_t>, 4> positions_;
    MarkUse points_{'.', {}};
    MarkUse commas_{',', {}};
};

} // namespace

std::vector<ListedSphere> parse_droplet_list(std::string_view text, const std::string& name, int dimension) {
    auto header = find_header(text);
    if (!header) {
        const std::string_view first = trimmed(text).substr(0, trimmed(text).find('\n'));
        throw InputError(fmt::format("{}: no header names the columns {} and radius; {}.", name,
                                     dimension == 3 ? "x, y, z" : "x, y",
                                     first.empty() ? "the list is empty" : "the first line is " + in_quotes(first)));
    }
    return ListReader(*std::move(header), name, dimension).read();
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
