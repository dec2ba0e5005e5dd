/// A study file, expanded into its variants. It is kept in the study's folder, so a report needs nothing else.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::study {

using Numbers = std::map<std::string, double>;
using Pairs = std::vector<std::pair<std::string, std::string>>;

struct Expectation {
    enum class Relation : std::uint8_t { at_least, at_most, within };

    std::string metric;
    Relation relation = Relation::at_most;
    /// For `within`, a fraction of the reference value or the baseline's.
    double bound = 0;
};

struct Variant {
    /// The name of its folder, unique in the study.
    std::string name;
    /// What sets it apart in its case, as the user wrote it.
    std::string label;
    /// The label without the key that converges. Variants with the same one form a series.
    std::string series;
    /// The value of that key.
    double level = 0;
    /// The keys of `vary`, and their values in YAML.
    Pairs settings;

    std::string pipeline;
    int ranks = 1;
    Numbers parameters;
    Numbers reference;
    std::vector<Expectation> expect;

    /// Stands for all that decides its results.
    std::string fingerprint;
    /// What the run said, if it failed.
    std::string error;

    // The rest is not kept.

    /// The place in the study file with which a message about it begins.
    std::string where;
    std::vector<std::string> overrides;
    /// Whether to leave it out if it proves to be the baseline again.
    bool optional = false;
    /// The resolved pipeline.
    std::string resolved;
    /// What else decides its results, in words: the ranks, and the builds of Meniscus and of each plugin.
    Pairs provenance;
    double end_time = 0;

    /// The file that its run is given. It is written as the run starts. Comments at its top hold the fingerprint
    /// and the provenance.
    [[nodiscard]] std::filesystem::path input_file(const std::filesystem::path& folder) const;
    [[nodiscard]] std::string input_text() const;
    /// Whether its run folder is that of the variant as it is now, rather than absent or from before a change.
    [[nodiscard]] bool has_started(const std::filesystem::path& folder) const;
};

/// One part of the provenance in the text of a variant's input file; empty if it is not there.
[[nodiscard]] std::string provenance_in(const std::string& input, const std::string& part);

struct Convergence {
    /// Empty if the case measures none.
    std::string over;
    std::vector<std::string> errors;
    std::vector<std::string> successive;
};

struct Case {
    /// Empty in a study without `cases`.
    std::string name;
    std::string title;
    std::vector<std::string> compare;
    /// Names and formulas.
    Pairs define;
    /// The columns on x and y.
    Pairs plots;
    Convergence convergence;
    std::vector<Variant> variants;

    /// The position of the variant with which one is compared: the first of its pipeline.
    [[nodiscard]] std::size_t baseline_of(std::size_t variant) const;
    /// The position of the variant before one in its series.
    [[nodiscard]] std::optional<std::size_t> coarser_than(std::size_t variant) const;
    [[nodiscard]] bool is_finest(std::size_t variant) const;
};

struct Plan {
    std::string name;
    std::string title;
    std::vector<Case> cases;
    /// About the variants' pipelines, such as a varied parameter that nothing uses. The runs get resolved pipelines,
    /// and so cannot tell.
    std::vector<std::string> warnings = {};

    [[nodiscard]] std::vector<Variant*> variants();
};

inline constexpr std::size_t most_variants = 2000;

/// Reads a study file, but none of its pipelines. Throws InputError.
[[nodiscard]] Plan read_plan(const std::string& file, const std::vector<std::string>& overrides);

inline constexpr const char* plan_file = "study.json";

/// Throws RunError.
void save_plan(const Plan& plan, const std::filesystem::path& folder);
/// Nothing if the folder holds no plan that can be read. Throws InputError if its format is newer.
[[nodiscard]] std::optional<Plan> load_plan(const std::filesystem::path& folder);

} // namespace meniscus::study
