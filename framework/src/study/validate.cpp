#include "study/validate.hpp"

#include "catalog/installation.hpp"
#include "core/simulation.hpp"
#include "input/document.hpp"
#include "report/text.hpp"

#include <fmt/core.h>

#include <set>

namespace meniscus::study {
namespace {

std::string hash_of(const std::string& bytes) {
    return fmt::format("{:016x}", std::hash<std::string>{}(bytes));
}

/// It goes by the libraries' contents, so moving them changes nothing.
class Builds {
public:
    Pairs provenance(const Pipeline& pipeline, int ranks) {
        std::map<std::string, std::string> plugins;
        const auto note = [&](const PluginUse& use) {
            plugins["the plugin " + use.plugin->name] = build_of(use.plugin->path);
        };
        std::ranges::for_each(pipeline.stages, note);
        for (const DropletEntry& droplet : pipeline.droplets) {
            if (const auto* use = std::get_if<PluginUse>(&droplet.shape)) {
                note(*use);
            }
        }
        Pairs parts{{"ranks", std::to_string(ranks)},
                    {"Meniscus", fmt::format("{} {}", program_version(), build_of(core_library()))}};
        parts.insert(parts.end(), plugins.begin(), plugins.end());
        return parts;
    }

private:
    const std::string& build_of(const std::filesystem::path& file) {
        std::string& known = files_[file];
        if (known.empty()) {
            known = "build " + hash_of(report::read_text(file));
        }
        return known;
    }

    std::map<std::filesystem::path, std::string> files_;
};

/// The title decides no result.
std::string fingerprint_of(Node pipeline, const Pairs& provenance) {
    std::erase_if(pipeline.children, [](const Node& section) { return section.key == "title"; });
    std::string all = one_line(pipeline);
    for (const auto& part : provenance) {
        all += ' ' + part.second;
    }
    return hash_of(all);
}

Numbers parameters_of(const Node& document) {
    Numbers parameters;
    if (const auto map = Value(document).find("parameters")) {
        for (const Value& entry : map->entries()) {
            parameters[entry.key()] = entry.number();
        }
    }
    return parameters;
}

/// Returns the warnings about its pipeline.
std::vector<std::string> validate(Variant& variant, const Catalog& catalog, Builds& builds) {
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
        Node document = parse_document(pipeline.resolved);
        variant.parameters = parameters_of(document);
        variant.provenance = builds.provenance(pipeline, variant.ranks);
        variant.fingerprint = fingerprint_of(std::move(document), variant.provenance);
        return pipeline.warnings;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: variant '{}' cannot run.\n{}", variant.where, variant.name, error.what()));
    }
}

} // namespace

void validate(Plan& plan, const Catalog& catalog) {
    Builds builds;
    std::set<std::string> warned;
    for (Case& one : plan.cases) {
        std::vector<Variant> kept;
        for (Variant& variant : one.variants) {
            for (const std::string& warning : validate(variant, catalog, builds)) {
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
