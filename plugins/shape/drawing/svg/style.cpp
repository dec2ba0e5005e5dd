#include "style.hpp"

#include "../../file_text.hpp"
#include "subpaths.hpp"
#include "values.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <charconv>

namespace meniscus::shapes {
namespace {

constexpr std::array<std::string_view, 18> inherited{"fill",
                                                     "fill-rule",
                                                     "fill-opacity",
                                                     "stroke",
                                                     "stroke-width",
                                                     "stroke-opacity",
                                                     "stroke-linecap",
                                                     "stroke-linejoin",
                                                     "stroke-miterlimit",
                                                     "stroke-dasharray",
                                                     "clip-rule",
                                                     "color",
                                                     "visibility",
                                                     "paint-order",
                                                     "marker",
                                                     "marker-start",
                                                     "marker-mid",
                                                     "marker-end"};
constexpr std::array<std::string_view, 9> not_inherited{"stop-color",    "stop-opacity", "display",
                                                        "opacity",       "clip-path",    "mask",
                                                        "vector-effect", "transform",    "transform-origin"};

bool matters(std::string_view property) {
    return std::ranges::count(inherited, property) + std::ranges::count(not_inherited, property) > 0;
}

/// Red, green, blue and alpha, from 0 to 1. Any name but "white" is dark enough to count as black.
std::array<double, 4> channels_of(std::string_view colour) {
    const std::string text = upper_case(colour);
    std::array<double, 4> channels{0, 0, 0, text == "TRANSPARENT" ? 0.0 : 1.0};
    if (text == "WHITE") {
        channels.fill(1);
    } else if (text.starts_with('#')) {
        const std::size_t digits = std::min(text.find(' '), text.size()) > 5 ? 2 : 1;
        for (std::size_t n = 0; n < 4 && 1 + (n + 1) * digits <= text.size(); ++n) {
            int value = digits == 2 ? 255 : 15;
            std::from_chars(&text[1 + n * digits], text.data() + 1 + (n + 1) * digits, value, 16);
            channels[n] = value / (digits == 2 ? 255.0 : 15.0);
        }
    } else if (text.starts_with("VAR(")) {
        throw InputError("has a CSS variable, which is not read. Save it with presentation attributes.");
    } else if (text.starts_with("HSL")) {
        // Only the lightness tells white.
        const auto parts = parts_of(std::string_view(text).substr(0, text.find(')')), "(, /");
        std::fill_n(channels.begin(), 3, parts.size() > 3 ? svg_length(parts[3], 1) : 0);
        channels[3] = parts.size() > 4 ? svg_length(parts[4], 1) : 1;
    } else if (text.starts_with("RGB")) {
        const auto parts = parts_of(std::string_view(text).substr(0, text.find(')')), "(, /");
        for (std::size_t n = 0; n < 4 && n + 1 < parts.size(); ++n) {
            const double full = n < 3 ? 255 : 1;
            channels[n] = svg_length(parts[n + 1], full) / full;
        }
    }
    return channels;
}

} // namespace

std::string_view Style::operator[](std::string_view property) const {
    const auto found = values_.find(property);
    return found == values_.end() ? "" : found->second;
}

bool Style::has(std::string_view property) const {
    return !(*this)[property].empty() && (*this)[property] != "none";
}

bool Style::is_hidden() const {
    return (*this)["display"] == "none" || svg_length((*this)["opacity"], 1, 1) <= 0;
}

std::optional<Paint> Style::paint(const std::string& property) const {
    const std::string_view colour = (*this)[upper_case((*this)[property]) == "CURRENTCOLOR" ? "color" : property];
    const auto [red, green, blue, alpha] = channels_of(colour);
    if (colour == "none" || (property == "stroke" && !has(property)) || alpha <= 0 ||
        svg_length((*this)[property.substr(0, property.find('-')) + "-opacity"], 1, 1) <= 0) {
        return std::nullopt;
    }
    // CorelDRAW's white is #FEFEFE.
    return std::min({red, green, blue}) > 0.99 ? Paint::eraser : Paint::fill;
}

StyleSheet::StyleSheet(pugi::xml_node root) {
    root.find_node([&](pugi::xml_node node) {
        *css_ += tag_of(node.parent()) == "style" ? node.value() : "";
        return false;
    });
    for (std::size_t start = css_->find("/*"); start != std::string::npos; start = css_->find("/*", start)) {
        const std::size_t end = std::min(css_->find("*/", start + 2), css_->size() - 2) + 2;
        std::fill(css_->data() + start, css_->data() + end, ' ');
    }
    add_rules(*css_);
}

StyleSheet::Declarations StyleSheet::declarations_in(std::string_view text) {
    Declarations declarations;
    for (const std::string_view item : parts_of(text, ";")) {
        if (item.starts_with('&')) {
            throw InputError("has a style in an XML entity, which is not read. Save it with presentation attributes.");
        }
        const std::size_t colon = std::min(item.find(':'), item.size() - 1);
        if (const std::string_view property = trimmed(item.substr(0, colon)); matters(property)) {
            declarations.push_back({property, trimmed(item.substr(colon + 1))});
        }
    }
    return declarations;
}

void StyleSheet::add_rules(std::string_view css) {
    for (const std::string_view block : parts_of(css, "}")) {
        const std::size_t brace = std::min(block.rfind('{'), block.size() - 1);
        const Declarations declarations = declarations_in(block.substr(brace + 1));
        for (std::string_view selector : parts_of(declarations.empty() ? "" : block.substr(0, brace), ",")) {
            if (selector.ends_with(":hover")) {
                continue;
            }
            if (selector.find_first_of(" \t\n>+~[:@{") != std::string_view::npos || rules_.size() > 100'000) {
                throw InputError(
                    fmt::format("has the CSS selector {}, which is not read. Save it with presentation attributes.",
                                shown(selector)));
            }
            Rule rule{selector.substr(0, selector.find_first_of(".#")), {}, {0, rules_.size()}, declarations};
            selector.remove_prefix(rule.tag.size());
            rule.tag = rule.tag.empty() ? "*" : rule.tag;
            rule.rank[0] = rule.tag == "*" ? 0 : 1;
            for (; !selector.empty(); selector.remove_prefix(rule.names.back().size())) {
                rule.names.push_back(selector.substr(0, selector.find_first_of(".#", 1)));
                rule.rank[0] += selector[0] == '#' ? 10'000 : 100;
            }
            rules_.emplace(rule.names.empty() ? rule.tag : rule.names[0], rule);
        }
    }
}

// Attributes yield to the sheet's rules, and those to the element's own `style`, unless they are `!important`.
Style StyleSheet::style_of(pugi::xml_node node, const Style& parent) const {
    Declarations declarations;
    for (const pugi::xml_attribute attribute : node.attributes()) {
        if (matters(attribute.name())) {
            declarations.push_back({attribute.name(), trimmed(attribute.value())});
        }
    }
    std::vector<std::string> names{"*", std::string(tag_of(node)), fmt::format("#{}", node.attribute("id").value())};
    for (const std::string_view name : parts_of(node.attribute("class").value(), " ")) {
        names.push_back(fmt::format(".{}", name));
    }
    const auto is_named = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
    std::map<std::array<std::size_t, 2>, const Rule*> matched;
    for (const std::string& name : names) {
        for (auto [entry, end] = rules_.equal_range(name); entry != end; ++entry) {
            if (const Rule& rule = entry->second; is_named(rule.tag) && std::ranges::all_of(rule.names, is_named)) {
                matched[rule.rank] = &rule;
            }
        }
    }
    for (const auto& [rank, rule] : matched) {
        declarations.insert(declarations.end(), rule->declarations.begin(), rule->declarations.end());
    }
    std::ranges::copy(declarations_in(node.attribute("style").value()), std::back_inserter(declarations));

    Style style = parent;
    std::ranges::for_each(not_inherited, [&](std::string_view property) { style.values_.erase(property); });
    std::stable_partition(declarations.begin(), declarations.end(),
                          [](const auto& each) { return !each[1].ends_with("important"); });
    for (const auto& [property, text] : declarations) {
        const std::string_view value = trimmed(text.substr(0, text.find('!')));
        style.values_[property] = value == "inherit" ? parent[property] : value;
    }
    return style;
}

std::string_view target_of(std::string_view reference) {
    const std::vector<std::string_view> parts = parts_of(reference, "()\"'");
    const std::size_t place = reference.starts_with("url") ? 1 : 0;
    return parts.size() > place && parts[place].starts_with('#') ? parts[place].substr(1) : "";
}

} // namespace meniscus::shapes
