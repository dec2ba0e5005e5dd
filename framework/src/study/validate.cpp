#include "study/validate.hpp"

#include "catalog/installation.hpp"
#include "core/simulation.hpp"
#include "input/document.hpp"
#include "report/text.hpp"

#include <fmt/core.h>

#include <set>

namespace meniscus::study {
namespace {

class Fingerprints {
public:
    /// Of a pipeline and of the code that runs it. It goes by the libraries' contents, so moving them changes nothing.
    std::string of(const Pipeline& pipeline, int ranks) {
        std::string all = fmt::format("{} {} {}", pipeline.resolved, ranks, of_file(core_library()));
        for (const StageEntry& stage : pipeline.stages) {
            all += of_file(stage.plugin->path);
        }
        for (const DropletEntry& droplet : pipeline.droplets) {
            if (const auto* use = std::get_if<PluginUse>(&droplet.shape)) {
                all += of_file(use->plugin->path);
            }
        }
        return hash(all);
    }

private:
    static std::string hash(const std::string& bytes) {
        return fmt::format("{:016x}", std::hash<std::string>{}(bytes));
    }

    const std::string& of_file(const std::filesystem::path& file) {
        std::string& known = files_[file];
        if (known.empty()) {
            known = hash(report::read_text(file));
        }
        return known;
    }

    std::map<std::filesystem::path, std::string> files_;
};

Numbers parameters_of(const std::string& resolved) {
    const Node document = parse_document(resolved);
    Numbers parameters;
    if (const auto map = Value(document).find("parameters")) {
        for (const Value& entry : map->entries()) {
            parameters[entry.key()] = entry.number();
        }
    }
    return parameters;
}

/// Returns the warnings about its pipeline.
std::vector<std::string> validate(Variant& variant, const Catalog& catalog, Fingerprints& fingerprints) {
    try {
        Pipeline source = load_pipeline(variant.pipeline, variant.overrides, catalog);
        if (variant.ranks > 1) {
            // One process checks it, and `grid.ranks` is meant for the run's.
            source.split = {};
        }
        const Simulation simulation(std::move(source), catalog, Ranks());
        const Pipeline& pipeline = simulation.pipeline();
        variant.resolved = pipeline.resolved;
        variant.end_time = pipeline.problem.end_time;
        variant.parameters = parameters_of(pipeline.resolved);
        variant.fingerprint = fingerprints.of(pipeline, variant.ranks);
        return pipeline.warnings;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: variant '{}' cannot run.\n{}", variant.where, variant.name, error.what()));
    }
}

} // namespace

void validate(Plan& plan, const Catalog& catalog) {
    Fingerprints fingerprints;
    std::set<std::string> warned;
    for (Case& one : plan.cases) {
        std::vector<Variant> kept;
        for (Variant& variant : one.variants) {
            for (const std::string& warning : validate(variant, catalog, fingerprints)) {
                if (warned.insert(warning).second) {
                    plan.warnings.push_back(fmt::format("variant '{}': {}", variant.name, warning));
                }
            }
            if (variant.optional && variant.fingerprint == kept.front().fingerprint) {
                kept.front().settings.push_back(variant.settings.front());
            } else {
                kept.push_back(std::move(variant));
            }
        }
        one.variants = std::move(kept);
    }
}

} // namespace meniscus::study
