#include "study/validate.hpp"

#include "catalog/installation.hpp"
#include "core/simulation.hpp"
#include "input/document.hpp"
#include "input/pipeline.hpp"
#include "report/text.hpp"
#include "run/earlier_run.hpp"
#include "text/text.hpp"

#include <meniscus/numerics/redistance.hpp>

#include <fmt/format.h>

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
        for (const auto* shapes : {&pipeline.droplets, &pipeline.device.channels, &pipeline.device.solids}) {
            for (const DropletEntry& entry : *shapes) {
                if (const auto* use = std::get_if<PluginUse>(&entry.shape)) {
                    note(*use);
                }
            }
        }
        std::string framework;
        for (const std::filesystem::path& library : framework_libraries()) {
            framework += build_of(library);
        }
        Pairs parts{{"ranks", std::to_string(ranks)},
                    {"Meniscus", fmt::format("{} build {}", program_version(), hash_of(framework))}};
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
        Pipeline source = load_pipeline(variant.pipeline, variant.overrides, catalog, run_finder(catalog, Ranks()));
        if (variant.ranks > 1) {
            // One process checks it, and `grid.ranks` is meant for the run's.
            source.split = {};
        }
        const Simulation simulation(std::move(source), catalog, Ranks(), numerics::redistance);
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

/// The node at a key such as "droplets.0.sphere.radius", or null.
const Node* node_at(const Node& root, const std::string& key) {
    const Node* node = &root;
    for (const std::string_view part : split(key, '.')) {
        const double position = node->is_list() ? parse_number(part).value_or(-1) : -1;
        const bool is_item = position >= 0 && position < static_cast<double>(node->children.size());
        node = is_item ? &node->children[static_cast<std::size_t>(position)] : node->find(part);
        if (node == nullptr) {
            break;
        }
    }
    return node;
}

/// Gives each variant the values that its pipeline has for the keys that only others vary. A stage goes by its plugin's
/// name if all the others name it so.
void complete_settings(Case& one) {
    std::vector<std::string> keys;
    std::set<std::string> given_as_maps;
    for (const Variant& variant : one.variants) {
        for (const auto& [key, value] : variant.settings) {
            if (std::ranges::count(keys, key) == 0) {
                keys.push_back(key);
            }
            if (value.starts_with('{')) {
                given_as_maps.insert(key);
            }
        }
    }
    for (Variant& variant : one.variants) {
        std::optional<Node> pipeline;
        for (const std::string& key : keys) {
            if (std::ranges::count(variant.settings, key, &Pairs::value_type::first) > 0) {
                continue;
            }
            const Node* node = node_at(pipeline ? *pipeline : pipeline.emplace(parse_document(variant.resolved)), key);
            if (node != nullptr && node->find("plugin") != nullptr && !given_as_maps.contains(key)) {
                node = node->find("plugin");
            }
            if (node != nullptr) {
                variant.settings.emplace_back(key, node->is_scalar() ? node->text : one_line(*node));
            }
        }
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
        complete_settings(one);
    }
}

} // namespace meniscus::study
