/// The keys that hold for one part of a study file.
#pragma once

#include "input/document.hpp"

#include <algorithm>

namespace meniscus::study {

/// The maps around a part of a study, from the outermost in: the file, a case, a named variant, the command line.
class Scope {
public:
    [[nodiscard]] Scope with(const Value& map) const {
        Scope inner = *this;
        inner.maps_.push_back(map);
        return inner;
    }

    /// The innermost value of a key.
    [[nodiscard]] std::optional<Value> find(std::string_view key) const {
        std::optional<Value> found;
        for (const Value& map : maps_) {
            if (auto value = map.find(key)) {
                found = std::move(value);
            }
        }
        return found;
    }

    /// The entries of a key's maps, from the outermost in.
    [[nodiscard]] std::vector<Value> all_entries(std::string_view key) const {
        std::vector<Value> all;
        for (const Value& map : maps_) {
            if (const auto value = map.find(key)) {
                std::ranges::copy(value->entries(), std::back_inserter(all));
            }
        }
        return all;
    }

    /// The same, where an inner entry takes the place of an outer one with its name.
    [[nodiscard]] std::vector<Value> entries(std::string_view key) const {
        std::vector<Value> merged;
        for (const Value& entry : all_entries(key)) {
            const auto same = std::ranges::find(merged, entry.key(), &Value::key);
            (same == merged.end() ? merged.emplace_back(entry) : *same) = entry;
        }
        return merged;
    }

private:
    std::vector<Value> maps_;
};

} // namespace meniscus::study
