#include "study/changes.hpp"

#include "report/text.hpp"
#include "run/pipeline_changes.hpp"

#include <meniscus/error.hpp>
#include <storage/manifest.hpp>

#include <fmt/format.h>

namespace meniscus::study {
namespace {

bool holds_results(const std::filesystem::path& run) {
    std::error_code ignored;
    return exists(run / storage::Manifest::file_name, ignored) && !storage::Manifest(run).empty();
}

/// `earlier` is the input file of the run that the variant's folder holds.
std::string what_changed(const Variant& variant, const std::string& earlier) {
    if (earlier.empty()) {
        return "there is no record of how its results were made";
    }
    std::vector<std::string> changes = all_changes(earlier, variant.resolved);
    if (changes.empty()) {
        for (const auto& [part, now] : variant.provenance) {
            if (const std::string before = provenance_in(earlier, part); before != now) {
                changes.push_back(before.empty() ? part : fmt::format("{} ({}, now {})", part, before, now));
            }
        }
    }
    return "it has changed in " + (changes.empty() ? "its fingerprint" : list_changes(changes));
}

} // namespace

void refuse_changed_variants(const std::vector<Variant*>& variants, const std::filesystem::path& folder) {
    constexpr int most_listed = 6;
    int changed = 0;
    std::string list;
    for (const Variant* variant : variants) {
        if (!variant->has_started(folder) && holds_results(folder / variant->name) && ++changed <= most_listed) {
            list += fmt::format("  variant '{}': {}\n", variant->name,
                                what_changed(*variant, report::read_text(variant->input_file(folder))));
        }
    }
    if (changed > most_listed) {
        list += fmt::format("  and {} more\n", changed - most_listed);
    }
    if (changed > 0) {
        throw InputError(
            fmt::format("{} holds results that this study would replace.\n{}Choose another --out, add "
                        "--force to run every variant again, or remove the folders of those that have changed.",
                        folder.string(), list));
    }
}

} // namespace meniscus::study
