#include "run/pipeline_changes.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>

namespace meniscus {
namespace {

using Path = std::vector<std::string>;

bool is_free(const Path& path) {
    return path[0] == "time" || path[0] == "output" || path == Path{"grid", "ranks"};
}

bool is_structure(const Path& path) {
    if (path[0] == "boundaries") {
        return std::ranges::find(path, "velocity") == path.end();
    }
    return path[0] == "grid" || path[0] == "droplets" || path[0] == "level_sets" || path[0] == "initial";
}

std::string brief(const YAML::Node& node) {
    if (!node) {
        return "absent";
    }
    if (node.IsSequence()) {
        return fmt::format("a list of {}", node.size());
    }
    if (node.IsMap() && node["plugin"]) {
        return node["plugin"].Scalar();
    }
    return node.IsScalar() ? node.Scalar() : "given";
}

Path operator/(Path path, std::string key) {
    path.push_back(std::move(key));
    return path;
}

void note(const Path& path, const YAML::Node& before, const YAML::Node& now, PipelineChanges& changes) {
    std::string name;
    for (const std::string& key : path) {
        name += (name.empty() ? "" : ".") + key;
    }
    (path.empty() || is_structure(path) ? changes.structure : changes.values)
        .push_back(fmt::format("{} ({}, now {})", path.empty() ? "the whole file" : name, brief(before), brief(now)));
}

void compare(const YAML::Node& before, const YAML::Node& now, const Path& path, PipelineChanges& changes) {
    if (!path.empty() && is_free(path)) {
        return;
    }
    if (!before || !now || before.Type() != now.Type() || brief(before) != brief(now)) {
        note(path, before, now, changes);
    } else if (before.IsSequence()) {
        for (std::size_t n = 0, count = before.size(); n < count; ++n) {
            compare(before[n], now[n], path / std::to_string(n), changes);
        }
    } else if (before.IsMap()) {
        std::set<std::string> keys;
        for (const YAML::Node& map : {before, now}) {
            for (const auto& entry : map) {
                keys.insert(entry.first.Scalar());
            }
        }
        for (const std::string& key : keys) {
            compare(before[key], now[key], path / key, changes);
        }
    }
}

} // namespace

PipelineChanges compare_pipelines(const std::string& before, const std::string& now) {
    PipelineChanges changes;
    if (before != now) {
        try {
            compare(YAML::Load(before), YAML::Load(now), {}, changes);
        } catch (const YAML::Exception&) {
            changes.structure.emplace_back("the whole file (the earlier one is unreadable)");
        }
    }
    return changes;
}

std::string list_changes(const std::vector<std::string>& changes) {
    constexpr std::size_t most = 6;
    std::string text;
    for (std::size_t n = 0; n < std::min(changes.size(), most); ++n) {
        text += (n == 0 ? "" : ", ") + changes[n];
    }
    return changes.size() > most ? fmt::format("{} and {} more", text, changes.size() - most) : text;
}

} // namespace meniscus
