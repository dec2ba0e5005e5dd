#include "values.hpp"

#include "../../file_text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <charconv>

namespace meniscus::shapes {

void Scanner::skip() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\r,"), rest_.size()));
}

bool Scanner::at_end() {
    skip();
    return rest_.empty();
}

bool Scanner::at_number() {
    return !at_end() && std::string_view("+-.0123456789").find(rest_[0]) != std::string_view::npos;
}

double Scanner::number() {
    skip();
    double value = 0;
    const auto [end, error] =
        std::from_chars(rest_.data() + (rest_.starts_with('+') ? 1 : 0), rest_.data() + rest_.size(), value);
    if (error != std::errc() || !(std::abs(value) < endless)) {
        throw InputError(fmt::format("has {} where a number belongs.", rest_.empty() ? "nothing" : shown(rest_)));
    }
    rest_.remove_prefix(end - rest_.data());
    return value;
}

Vector Scanner::point() {
    const double x = number();
    return {x, number(), 0};
}

char Scanner::letter() {
    if (at_end()) {
        throw InputError("ends too soon.");
    }
    const char next = rest_[0];
    rest_.remove_prefix(1);
    return next;
}

std::vector<double> numbers_in(std::string_view text) {
    std::vector<double> numbers;
    for (Scanner scanner(text); !scanner.at_end();) {
        numbers.push_back(scanner.number());
    }
    return numbers;
}

double svg_length(std::string_view text, double whole, double otherwise) {
    constexpr double inch = 96;
    Scanner scanner(text);
    if (scanner.at_end() || text == "auto") {
        return otherwise;
    }
    const double number = scanner.number();
    const std::array<std::pair<std::string_view, double>, 8> units{{{"", 1},
                                                                    {"PX", 1},
                                                                    {"%", whole / 100},
                                                                    {"IN", inch},
                                                                    {"CM", inch / 2.54},
                                                                    {"MM", inch / 25.4},
                                                                    {"PT", inch / 72},
                                                                    {"PC", inch / 6}}};
    for (const auto& [name, size] : units) {
        if (upper_case(trimmed(scanner.rest())) == name) {
            return number * size;
        }
    }
    throw InputError(fmt::format("has the length {}, whose unit is not read.", shown(text)));
}

PlaneMap svg_transform(std::string_view text) {
    PlaneMap map;
    for (const std::string_view item : parts_of(text == "none" ? "" : text, ")")) {
        const std::size_t open = std::min(item.find('('), item.size() - 1);
        const std::vector<std::string_view> names = parts_of(item.substr(0, open), ",");
        const std::string_view name = names.size() == 1 ? names[0] : "";
        const std::vector<double> a = numbers_in(item.substr(open + 1));
        if (name == "matrix" && a.size() == 6) {
            map = map(PlaneMap{{a[4], a[5], 0}, {a[0], a[1], 0}, {a[2], a[3], 0}});
        } else if (name == "translate" && (a.size() == 1 || a.size() == 2)) {
            map = map(PlaneMap{{a[0], a.size() == 2 ? a[1] : 0, 0}});
        } else if (name == "scale" && (a.size() == 1 || a.size() == 2)) {
            map = map(PlaneMap::placing({}, 0, a.front(), a.back()));
        } else if (name == "rotate" && (a.size() == 1 || a.size() == 3)) {
            const Vector center = a.size() == 3 ? Vector{a[1], a[2], 0} : Vector{};
            map = map(PlaneMap::placing(center, a[0] * degree, 1, 1)(PlaneMap{-1 * center}));
        } else if (name == "skewX" && a.size() == 1) {
            map = map(PlaneMap{{}, {1, 0, 0}, {std::tan(a[0] * degree), 1, 0}});
        } else if (name == "skewY" && a.size() == 1) {
            map = map(PlaneMap{{}, {1, std::tan(a[0] * degree), 0}});
        } else {
            throw InputError(fmt::format("has the transform {}, which is not read.", shown(item)));
        }
    }
    return map;
}

PlaneMap view_box_map(const Bounds& view_box, const Vector& size, std::string_view aspect) {
    const auto says = [&](std::string_view word) { return aspect.find(word) != std::string_view::npos; };
    std::array scales{size[0] / view_box.size()[0], size[1] / view_box.size()[1]};
    if (!says("none")) {
        scales.fill(says("slice") ? std::ranges::max(scales) : std::ranges::min(scales));
    }
    const std::array shares{says("xMin") ? 0 : says("xMax") ? 1 : 0.5, says("YMin") ? 0 : says("YMax") ? 1 : 0.5};
    Vector origin{};
    for (int axis = 0; axis < 2; ++axis) {
        origin[axis] =
            shares[axis] * (size[axis] - scales[axis] * view_box.size()[axis]) - scales[axis] * view_box.low[axis];
    }
    return PlaneMap::placing(origin, 0, scales[0], scales[1]);
}

std::optional<Bounds> view_box_in(std::string_view text) {
    const std::vector<double> a = numbers_in(text);
    const bool is_valid = a.size() == 4 && a[2] > 0 && a[3] > 0;
    return is_valid ? std::optional(Bounds{{a[0], a[1], 0}, {a[0] + a[2], a[1] + a[3], 0}}) : std::nullopt;
}

} // namespace meniscus::shapes
