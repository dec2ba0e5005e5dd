#include "input/layers.hpp"

#include "catalog/installation.hpp"
#include "input/files.hpp"
#include "input/limits.hpp"
#include "input/lists/item.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

/// The keys that lead to a node.
using Path = std::vector<std::string>;

/// Turns a node into a map that holds it under each of the keys.
void wrap(Node& node, const std::vector<std::string>& keys) {
    Node map = Node::map();
    map.place = node.place;
    map.key = node.key;
    map.key_place = node.key_place;
    for (const std::string& key : keys) {
        map.set(key, node);
    }
    node = std::move(map);
}

/// Where the layer names another plugin or type than the base, the base's settings are void, but for `kept`.
void drop_if_renamed(Node& base, const Node& layer, const std::string& name_key, const std::vector<std::string>& kept) {
    const Node* old_name = base.find(name_key);
    const Node* new_name = layer.find(name_key);
    if (old_name != nullptr && new_name != nullptr && old_name->text != new_name->text) {
        std::erase_if(base.children, [&](const Node& entry) { return std::ranges::count(kept, entry.key) == 0; });
    }
}

/// Spells out the short forms of stages and boundaries, so that a layer can change a part of one.
void reconcile(Node& base, Node& layer, const Path& path) {
    const auto is_in = [&](const char* section, std::size_t depth) {
        return path.size() == depth && path[0] == section;
    };
    if (is_in("stages", 2)) {
        for (Node* stage : {&base, &layer}) {
            if (stage->is_scalar()) {
                wrap(*stage, {"plugin"});
            }
        }
        drop_if_renamed(base, layer, "plugin", {"every", "after"});
    } else if (is_in("boundaries", 2) && base.is_scalar() && layer.is_map()) {
        wrap(base, {"low", "high"});
    } else if (is_in("boundaries", 3) && layer.is_map()) {
        if (base.is_scalar()) {
            wrap(base, {"type"});
        }
        drop_if_renamed(base, layer, "type", {});
    } else if (is_in("droplets", 2) && layer.is_map()) {
        const std::vector<std::string> others = keys_beside_shape(base);
        const auto shape =
            std::ranges::find_if(layer.children, [&](const Node& n) { return std::ranges::count(others, n.key) == 0; });
        if (shape != layer.children.end() && base.find(shape->key) == nullptr) {
            base.children.clear();
        }
    }
}

void merge(Node& base, Node layer, Path& path);

void merge_maps(Node& base, Node layer, Path& path) {
    std::map<std::string, std::size_t> positions;
    for (const Node& entry : base.children) {
        positions.emplace(entry.key, positions.size());
    }
    for (Node& entry : layer.children) {
        const auto found = positions.find(entry.key);
        if (found == positions.end()) {
            base.children.push_back(std::move(entry));
            continue;
        }
        path.push_back(entry.key);
        merge(base.children[found->second], std::move(entry), path);
        path.pop_back();
    }
    // A message about the whole map should point at the file that the user wrote last.
    if (!layer.place.is_override() && (!layer.place.is_inherited() || base.place.is_inherited())) {
        base.place = layer.place;
        base.key_place = layer.key_place;
    }
}

void merge_items(Node& list, Node layer, Path& path) {
    for (Node& item : layer.children) {
        path.push_back(item.key);
        const std::size_t size = list.children.size();
        const double position = std::ranges::all_of(item.key, is_digit) ? parse_number(item.key).value_or(-1) : -1;
        if (position < 0 || position > static_cast<double>(size)) {
            Value(item, joined(path, "."))
                .fail_at_key(fmt::format("this is a list of {0}, numbered from 0. The number {0} adds an item.", size));
        }
        const auto index = static_cast<std::size_t>(position);
        list.children.resize(std::max(size, index + 1));
        item.key.clear();
        merge(list.children[index], std::move(item), path);
        path.pop_back();
    }
}

void merge(Node& base, Node layer, Path& path) {
    reconcile(base, layer, path);
    if (base.is_map() && layer.is_map()) {
        merge_maps(base, std::move(layer), path);
    } else if (base.is_list() && layer.is_map()) {
        merge_items(base, std::move(layer), path);
    } else if (!(base.is_map() && layer.is_null() && !layer.place.is_override())) {
        // The exception is a heading whose lines are all commented out, which changes nothing.
        base = std::move(layer);
    }
}

std::size_t count_values(const Node& node) {
    std::size_t count = 1;
    for (const Node& child : node.children) {
        count += count_values(child);
    }
    return count;
}

void set_source(Node& node, const std::shared_ptr<const Source>& source) {
    for (Place* place : {&node.place, &node.key_place}) {
        place->source = place->source ? source : nullptr;
    }
    for (Node& child : node.children) {
        set_source(child, source);
    }
}

/// Lays the files over one another, each after those that it extends. A base that several share is laid only beneath
/// the first, or it would undo that one's changes.
class Flattener {
public:
    Node flatten(Node pipeline) {
        apply(std::move(pipeline));
        return std::move(result_);
    }

private:
    using Files = std::set<std::optional<fs::path>>;

    /// Returns all that the pipeline extends, directly or not.
    Files apply(Node pipeline) {
        const Value root(pipeline);
        if (!pipeline.is_map()) {
            root.fail(pipeline.is_null() ? "the file is empty." : "a pipeline is a map of keys, such as 'format: 1'.");
        }
        // Each file says how it is to be read. Only a test's text need not.
        if (root.find("format") || !pipeline.place.source->file.empty()) {
            check_format(root);
        }
        values_ += count_values(pipeline);
        chain_.push_back(pipeline.place.source->file);
        Files bases;
        const auto extends = root.find("extends");
        for (const Value& name : extends ? extends->one_or_more() : std::vector<Value>{}) {
            const fs::path file = admit(name);
            const std::optional<fs::path> real = real_file(file);
            // A list that names a base after a file which extends it means to go back to the base's values.
            if (!applied_.contains(real) || bases.contains(real)) {
                Files own = apply(read_base(file, name.node().place));
                applied_[real] = std::move(own);
            }
            bases.insert(real);
            bases.insert(applied_[real].begin(), applied_[real].end());
        }
        chain_.pop_back();
        std::erase_if(pipeline.children, [](const Node& entry) { return entry.key == "extends"; });
        merge_layer(result_, std::move(pipeline));
        return bases;
    }

    /// The file that an `extends` names, unless it closes a cycle or is one too many.
    fs::path admit(const Value& name) {
        const fs::path file = name.document();
        const auto first = std::ranges::find(chain_, real_file(file), real_file);
        if (first != chain_.end()) {
            name.fail(fmt::format("the files extend one another in a cycle: {} -> {}.",
                                  joined({first, chain_.end()}, " -> "), file.string()));
        }
        if (++files_ > input_limits::extended_files || values_ > input_limits::values) {
            name.fail(fmt::format("the pipeline is past the limit of {} extended files, or {} values in all of them.",
                                  input_limits::extended_files, input_limits::values));
        }
        return file;
    }

    Node result_;
    /// The files so far, and what each extends.
    std::map<std::optional<fs::path>, Files> applied_;
    std::vector<fs::path> chain_;
    std::size_t files_ = 0;
    std::size_t values_ = 0;
};

} // namespace

Node read_base(const fs::path& file, const Place& named_at) {
    Node base = read_document(file);
    fs::path shipped = file.lexically_relative(shipped_pipelines());
    if (base.place.source && !shipped.empty() && *shipped.begin() != "..") {
        Source source = *base.place.source;
        source.name = shipped.replace_extension();
        source.origin = std::make_shared<const Place>(named_at);
        set_source(base, std::make_shared<const Source>(std::move(source)));
    }
    return base;
}

Node parse_override(const std::string& assignment) {
    const std::string text = plain_text(decode_text(assignment, "UTF-8"), "--set");
    const std::size_t equals = text.find('=');
    const auto keys = split(trimmed(std::string_view(text).substr(0, equals)), '.');
    const auto is_bad = [](std::string_view key) { return key.empty() || key.size() > input_limits::key_length; };
    if (equals == std::string::npos || trimmed(text.substr(equals + 1)).empty() ||
        keys.size() > input_limits::nesting || std::ranges::any_of(keys, is_bad)) {
        throw InputError(fmt::format("--set: {} is not KEY=VALUE, as in --set time.end=2.", in_quotes(text)));
    }
    Node node;
    try {
        node = parse_document(text.substr(equals + 1), {"--set", {}});
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}\n  in --set {}", error.what(), in_quotes(text)));
    }
    for (auto key = keys.rbegin(); key != keys.rend(); ++key) {
        node.key_place = node.place;
        wrap(node, {std::string(*key)});
    }
    return node;
}

void merge_layer(Node& base, Node layer) {
    Path path;
    merge(base, std::move(layer), path);
}

Node flatten(Node pipeline) {
    return Flattener().flatten(std::move(pipeline));
}

} // namespace meniscus
