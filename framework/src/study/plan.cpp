#include "study/plan.hpp"

#include "report/text.hpp"

#include <meniscus/error.hpp>
#include <storage/files.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace meniscus::study {

NLOHMANN_JSON_SERIALIZE_ENUM(Expectation::Relation, {{Expectation::Relation::at_least, "at_least"},
                                                     {Expectation::Relation::at_most, "at_most"},
                                                     {Expectation::Relation::within, "within"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Expectation, metric, relation, bound)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Variant, name, label, series, level, settings, pipeline, ranks, parameters,
                                   reference, expect, fingerprint, error)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Convergence, over, errors, successive)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Case, name, title, compare, define, plots, convergence, variants)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Plan, name, title, cases, warnings)

namespace {

/// Increases whenever an older Meniscus would misread the file.
constexpr int plan_format = 1;

std::string first_line(const Variant& variant) {
    return "# Fingerprint " + variant.fingerprint + "\n";
}

} // namespace

std::filesystem::path Variant::input_file(const std::filesystem::path& folder) const {
    return folder / "inputs" / (name + ".yaml");
}

std::string Variant::input_text() const {
    std::string text = first_line(*this);
    for (const auto& [part, value] : provenance) {
        text += fmt::format("# {}: {}\n", part, value);
    }
    return text + resolved;
}

std::string provenance_in(const std::string& input, const std::string& part) {
    const std::string label = "\n# " + part + ": ";
    const std::size_t found = input.find(label);
    if (found == std::string::npos) {
        return {};
    }
    const std::size_t begin = found + label.size();
    return input.substr(begin, input.find('\n', begin) - begin);
}

bool Variant::has_started(const std::filesystem::path& folder) const {
    return report::read_text(input_file(folder)).starts_with(first_line(*this));
}

std::size_t Case::baseline_of(std::size_t variant) const {
    return std::ranges::find(variants, variants[variant].pipeline, &Variant::pipeline) - variants.begin();
}

std::optional<std::size_t> Case::coarser_than(std::size_t variant) const {
    for (std::size_t other = variant; other-- > 0;) {
        if (variants[other].series == variants[variant].series) {
            return other;
        }
    }
    return {};
}

bool Case::is_finest(std::size_t variant) const {
    return std::none_of(variants.begin() + static_cast<std::ptrdiff_t>(variant) + 1, variants.end(),
                        [&](const Variant& other) { return other.series == variants[variant].series; });
}

std::vector<Variant*> Plan::variants() {
    std::vector<Variant*> all;
    for (Case& one : cases) {
        for (Variant& variant : one.variants) {
            all.push_back(&variant);
        }
    }
    return all;
}

void save_plan(const Plan& plan, const std::filesystem::path& folder) {
    nlohmann::json file = plan;
    file["format"] = plan_format;
    storage::replace_file(folder / plan_file,
                          file.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

std::optional<Plan> load_plan(const std::filesystem::path& folder) {
    try {
        const auto file = nlohmann::json::parse(report::read_text(folder / plan_file));
        if (const int format = file.at("format"); format > plan_format) {
            throw InputError(fmt::format("{} has format {}, from a newer Meniscus; this one reads format {}.",
                                         (folder / plan_file).string(), format, plan_format));
        }
        auto plan = file.get<Plan>();
        const auto is_safe = [](const Variant* variant) { return variant->name == report::safe_name(variant->name); };
        return std::ranges::all_of(plan.variants(), is_safe) ? std::optional(plan) : std::nullopt;
    } catch (const nlohmann::json::exception&) {
        return {};
    }
}

} // namespace meniscus::study
