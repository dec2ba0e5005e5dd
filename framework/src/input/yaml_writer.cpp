/// Writes a tree as YAML that reads back as the same tree.
#include "input/document.hpp"
#include "text/text.hpp"

#include <algorithm>

namespace meniscus {
namespace {

constexpr std::size_t line_width = 100;

bool needs_quotes(const std::string& text) {
    const auto is_safe = [](char c) {
        return is_letter(c) || is_digit(c) || std::string_view("+-*/^.() ").find(c) != std::string_view::npos;
    };
    if (text.empty() || !std::ranges::all_of(text, is_safe) || trimmed(text) != text || lower_case(text) == "null") {
        return true;
    }
    return text == "-" || text.starts_with("- ") || text.starts_with('*') || text.starts_with("---") ||
           text.starts_with("...");
}

std::string scalar_text(const std::string& text) {
    if (!needs_quotes(text)) {
        return text;
    }
    std::string result = "\"";
    for (const char c : text) {
        if (c == '\n' || c == '\t') {
            result += c == '\n' ? "\\n" : "\\t";
            continue;
        }
        if (c == '"' || c == '\\') {
            result += '\\';
        }
        result += c;
    }
    return result + '"';
}

/// Whether the node is whole lines which a `|` block keeps as they are. The first one sets the indentation.
bool is_lines(const Node& node) {
    if (!node.is_scalar() || !node.text.ends_with('\n')) {
        return false;
    }
    const auto lines = split(std::string_view(node.text).substr(0, node.text.size() - 1), '\n');
    const auto is_plain = [](std::string_view line) {
        return line.substr(std::min(line.find_first_not_of(' '), line.size() - 1)) == trimmed(line);
    };
    return !lines.front().empty() && !lines.front().starts_with(' ') && !lines.back().empty() &&
           std::ranges::all_of(lines, [&](std::string_view line) { return line.empty() || is_plain(line); });
}

void write_children(const Node& node, std::size_t indent, bool continues_line, std::string& out);

/// Writes what follows a key's colon or an item's dash.
void write_value(const Node& node, std::size_t indent, bool is_item, std::string& out) {
    if (is_lines(node)) {
        out += " |";
        for (const std::string_view line : split(trimmed(node.text), '\n')) {
            out.append("\n").append(line.empty() ? 0 : indent, ' ').append(line);
        }
        out += '\n';
        return;
    }
    const std::string line = one_line(node);
    const bool is_flat = std::ranges::none_of(node.children, &Node::is_map) && !(is_item && node.is_map());
    if (node.children.empty() || (is_flat && indent + node.key.size() + line.size() <= line_width)) {
        out += ' ' + line + '\n';
        return;
    }
    out += is_item ? ' ' : '\n';
    write_children(node, indent, is_item, out);
}

void write_children(const Node& node, std::size_t indent, bool continues_line, std::string& out) {
    for (const Node& child : node.children) {
        out.append(continues_line ? 0 : indent, ' ');
        continues_line = false;
        out += node.is_map() ? scalar_text(child.key) + ':' : "-";
        write_value(child, indent + 2, node.is_list(), out);
    }
}

} // namespace

std::string one_line(const Node& node) {
    if (node.is_null()) {
        return "null";
    }
    if (node.is_scalar()) {
        return scalar_text(node.text);
    }
    std::vector<std::string> parts;
    parts.reserve(node.children.size());
    for (const Node& child : node.children) {
        parts.push_back((node.is_map() ? scalar_text(child.key) + ": " : "") + one_line(child));
    }
    return node.is_map() ? '{' + joined(parts) + '}' : '[' + joined(parts) + ']';
}

std::string emit(const Node& node) {
    if (node.children.empty()) {
        return one_line(node) + '\n';
    }
    std::string out;
    write_children(node, 0, false, out);
    return out;
}

} // namespace meniscus
