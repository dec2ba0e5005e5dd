#include "input/document.hpp"

#include "catalog/installation.hpp"
#include "input/files.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

/// `naming_file` is passed over, so that a user's quickstart.yaml can extend the shipped `quickstart`.
std::optional<fs::path> look_up(const std::string& name, const fs::path& naming_file) {
    const fs::path local = naming_file.parent_path() / name;
    if (real_file(local)) {
        return local;
    }
    const fs::path completed = local.string() + ".yaml";
    const auto real = real_file(completed);
    if (real && real != real_file(naming_file)) {
        return completed;
    }
    for (const fs::path& shipped : {shipped_pipelines() / (name + ".yaml"), shipped_pipelines() / name}) {
        if (real_file(shipped)) {
            return shipped;
        }
    }
    return real ? std::optional(completed) : std::nullopt;
}

std::string not_found(const std::string& name) {
    const std::vector<std::string> all = shipped_names();
    std::string suggestion = did_you_mean(name, all);
    std::vector<std::string> neighbours;
    for (const std::string& shipped : all) {
        if (fs::path(shipped).filename() == name) {
            suggestion = did_you_mean(shipped, {shipped});
        }
        if (fs::path(shipped).parent_path() == fs::path(name).parent_path()) {
            neighbours.push_back(shipped);
        }
    }
    return fmt::format("no file or shipped name '{}'.{}{}", name, suggestion,
                       neighbours.empty() ? "" : "\n  shipped: " + joined(neighbours));
}

std::string describe(const Node& node) {
    if (node.is_scalar()) {
        return in_quotes(node.text);
    }
    if (node.is_null()) {
        return "nothing";
    }
    return node.is_list() ? "a list" : "a map";
}

/// Why a key that nobody meant to write may have come about.
std::string accident(const Node& entry) {
    if (!entry.is_null()) {
        return "";
    }
    if (parse_number(entry.key)) {
        return " If the comma before it is a decimal comma, write a point.";
    }
    if (entry.key.find(':') != std::string::npos) {
        return " A colon needs a space after it.";
    }
    return entry.key.find(')') != std::string::npos ? " Put a formula that holds a comma in quotes." : "";
}

} // namespace

std::string Place::text(const std::string& keys) const {
    return text() + (is_inherited() ? ": in " + source->name : "") + (keys.empty() ? "" : ": " + keys);
}

std::string Place::text() const {
    if (is_inherited()) {
        return source->origin->text();
    }
    const std::string name = source ? source->name : "input";
    return line > 0 && !is_override() ? fmt::format("{}:{}:{}", name, line, column) : name;
}

Node Node::scalar(std::string text) {
    Node node;
    node.kind = Kind::scalar;
    node.text = std::move(text);
    return node;
}

Node Node::number(double value) {
    return scalar(number_text(value));
}

Node Node::list(std::vector<Node> items) {
    Node node;
    node.kind = Kind::list;
    node.children = std::move(items);
    return node;
}

Node Node::map() {
    Node node;
    node.kind = Kind::map;
    return node;
}

const Node* Node::find(std::string_view name) const {
    const auto found = std::ranges::find(children, name, &Node::key);
    return is_map() && found != children.end() ? &*found : nullptr;
}

void Node::set(std::string name, Node value) {
    value.key = std::move(name);
    const auto found = std::ranges::find(children, value.key, &Node::key);
    (found != children.end() ? *found : children.emplace_back()) = std::move(value);
}

fs::path find_document(const std::string& name) {
    if (auto path = look_up(name, {})) {
        return *path;
    }
    throw InputError("There is " + not_found(name));
}

std::string Value::where() const {
    return node_->place.text(path_);
}

void Value::fail(const std::string& message) const {
    throw InputError(where() + ": " + message);
}

void Value::fail_at_key(const std::string& message) const {
    if (!node_->key_place.source) {
        fail(message);
    }
    throw InputError(node_->key_place.text(path_) + ": " + message);
}

Value Value::child(const Node& node, std::string_view name) const {
    return Value(node, path_.empty() ? std::string(name) : fmt::format("{}.{}", path_, name));
}

void Value::expect(Node::Kind kind) const {
    if (node_->kind == kind) {
        return;
    }
    if (kind == Node::Kind::scalar) {
        fail(fmt::format("expected a single value, but found {}.", describe(*node_)));
    }
    fail(fmt::format("expected {}, but found {}.", kind == Node::Kind::list ? "a list, [a, b]" : "a map, {key: value}",
                     describe(*node_)));
}

std::optional<Value> Value::find(std::string_view key) const {
    expect(Node::Kind::map);
    const Node* found = node_->find(key);
    if (found == nullptr || found->is_null()) {
        return std::nullopt;
    }
    return child(*found, key);
}

Value Value::at(std::string_view key) const {
    if (auto value = find(key)) {
        return *std::move(value);
    }
    if (const Node* empty = node_->find(key)) {
        child(*empty, key).fail("the value is missing.");
    }
    fail_at_key(fmt::format("the key '{}' is missing.", key));
}

void Value::allow_keys(const std::vector<std::string>& keys) const {
    if (!node_->is_map()) {
        fail(fmt::format("expected a map, but found {}.\n  valid keys: {}", describe(*node_), joined(keys)));
    }
    for (const Node& entry : node_->children) {
        if (std::ranges::find(keys, entry.key) == keys.end()) {
            const std::string cause = accident(entry);
            child(entry, entry.key)
                .fail_at_key(fmt::format("unknown key {}.{}\n  valid keys: {}", in_quotes(entry.key),
                                         cause.empty() ? did_you_mean(entry.key, keys) : cause,
                                         keys.empty() ? "none" : joined(keys)));
        }
    }
}

std::vector<Value> Value::entries() const {
    expect(Node::Kind::map);
    std::vector<Value> values;
    for (const Node& entry : node_->children) {
        values.push_back(child(entry, entry.key));
    }
    return values;
}

std::vector<Value> Value::items() const {
    expect(Node::Kind::list);
    std::vector<Value> values;
    for (const Node& item : node_->children) {
        values.push_back(child(item, std::to_string(values.size())));
    }
    return values;
}

std::vector<Value> Value::one_or_more() const {
    return node_->is_list() ? items() : std::vector{*this};
}

const std::string& Value::text() const {
    expect(Node::Kind::scalar);
    return node_->text;
}

double Value::number() const {
    if (const auto value = parse_number(trimmed(text()))) {
        return *value;
    }
    const bool has_comma = text().find(',') != std::string::npos;
    fail(fmt::format("{} is not a finite number.{}", in_quotes(text()),
                     has_comma ? " Write a decimal point, and no comma." : ""));
}

bool Value::is_off() const {
    const std::string word = lower_case(node_->text);
    return word == "off" || word == "false" || word == "no";
}

bool Value::flag() const {
    const std::string word = lower_case(text());
    if (word != "true" && word != "on" && word != "yes" && !is_off()) {
        fail(fmt::format("expected true or false, but found {}.", describe(*node_)));
    }
    return !is_off();
}

std::size_t Value::choice(const std::vector<std::string>& choices) const {
    auto found = std::ranges::find(choices, node_->text);
    if (found == choices.end() && is_off()) {
        found = std::ranges::find(choices, "off");
    }
    if (!node_->is_scalar() || found == choices.end()) {
        fail(fmt::format("{} is not a valid choice.{}\n  valid choices: {}", describe(*node_),
                         did_you_mean(node_->text, choices), joined(choices)));
    }
    return static_cast<std::size_t>(found - choices.begin());
}

fs::path Value::path() const {
    return node_->place.source ? node_->place.source->file.parent_path() / text() : fs::path(text());
}

fs::path Value::document() const {
    if (auto found = look_up(text(), node_->place.source ? node_->place.source->file : fs::path())) {
        return *found;
    }
    fail(not_found(text()));
}

void check_format(const Value& root) {
    const auto format = root.find("format");
    if (!format) {
        root.fail("the key 'format' is missing. Begin the file with 'format: 1'.");
    }
    if (format->number() > 1) {
        format->fail(fmt::format("format {} is newer than this Meniscus, which reads format 1.", format->text()));
    }
    if (format->number() != 1) {
        format->fail("the only format is 1.");
    }
}

} // namespace meniscus
