#include "input/lists/names.hpp"

#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace meniscus {

ColumnName::ColumnName(std::string_view name) {
    const std::size_t open = name.find_first_of("[(");
    if (open != std::string_view::npos && (name.ends_with(']') || name.ends_with(')'))) {
        const std::string_view inside = trimmed(name.substr(open + 1, name.size() - open - 2));
        // In LAMMPS's c_size[1] the brackets hold an index.
        if (!list_count(inside)) {
            unit = inside;
            name = name.substr(0, open);
        }
    }
    word = name;
    std::erase_if(word, [](char c) { return std::string_view(" _.:-").find(c) != std::string_view::npos; });
}

std::optional<ListColumn> usual_meaning(const std::string& name, bool has_box) {
    using enum ListQuantity;
    const std::string word = ColumnName(name).word;
    for (const ListQuantity axis : {x, y, z}) {
        const std::string a(1, "xyz"[static_cast<int>(axis)]);
        // The search for a header asks this of every field of a thousand lines.
        if (word.find(a) == std::string::npos && !word.starts_with("points")) {
            continue;
        }
        if (word == a) {
            return ListColumn{axis};
        }
        if (has_box && (word == a + "s" || word == a + "u" || word == a + "su")) {
            return ListColumn{axis, word == a + "s" ? 1 : static_cast<int>(word.size()), word[1] == 's',
                              word.ends_with('u')};
        }
        const std::array parts{"c", "pos", "position", "center", "centre", "centroid", "coord"};
        // ImageJ's centre of mass, and ParaView's Points:0.
        if (word == a + "m" || word == fmt::format("points{}", static_cast<int>(axis)) ||
            std::ranges::any_of(parts, [&](const char* part) { return word == a + part || word == part + a; })) {
            return ListColumn{axis, 4};
        }
    }
    static const std::map<std::string_view, ListColumn> others{
        {"radius", {radius, 0}},  {"r", {radius, 1}},    {"rad", {radius, 1}},  {"diameter", {diameter, 1}},
        {"diam", {diameter, 1}},  {"d", {diameter, 1}},  {"dp", {diameter, 1}}, {"volume", {volume, 2}},
        {"area", {area, 3}},      {"frame", {frame, 0}}, {"slice", {frame, 1}}, {"step", {frame, 2}},
        {"timestep", {frame, 3}}, {"time", {frame, 4}}};
    const auto found = others.find(word);
    return found == others.end() ? std::nullopt : std::optional(found->second);
}

double radius_of_volume(double volume, int dimension) {
    return dimension == 2 ? std::sqrt(volume / std::numbers::pi) : std::cbrt(0.75 * volume / std::numbers::pi);
}

std::string quantity_name(ListQuantity quantity) {
    return list_quantities()[static_cast<std::size_t>(quantity)];
}

std::vector<std::string> list_quantities() {
    return {"x", "y", "z", "radius", "diameter", "area", "volume", "frame"};
}

bool names_a_position(const ListFields& names, const ListRequest& request) {
    return std::ranges::all_of(std::array{ListQuantity::x, ListQuantity::y}, [&](ListQuantity axis) {
        const auto asked = request.columns_by_name.find(quantity_name(axis));
        return std::ranges::any_of(names, [&](const std::string& name) {
            const auto usual = usual_meaning(name, false);
            return (usual && usual->quantity == axis) ||
                   (asked != request.columns_by_name.end() && name == asked->second);
        });
    });
}

} // namespace meniscus
