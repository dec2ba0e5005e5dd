#include "catalog/catalog.hpp"

#include "catalog/installation.hpp"
#include "catalog/loader.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>
#include <map>

namespace meniscus {

namespace fs = std::filesystem;

/// All that is known under one name. After `load` it has a plugin or a problem.
struct CatalogEntry {
    std::vector<fs::path> files;
    /// The shipped file, if one of the user's has its name.
    fs::path hidden;
    std::shared_ptr<const Plugin> plugin;
    std::string problem;

    /// The shipped file comes last.
    void add(const fs::path& file, bool is_shipped) {
        const auto same = [&](const fs::path& known) {
            std::error_code unreadable;
            return known == file || fs::equivalent(known, file, unreadable);
        };
        if (is_shipped && !std::ranges::all_of(files, same)) {
            std::erase_if(files, same);
            hidden = file;
        } else if (std::ranges::none_of(files, same)) {
            files.push_back(file);
        }
    }

    void load() {
        if (plugin || !problem.empty()) {
            return;
        }
        if (files.size() > 1) {
            problem = fmt::format("{}: it repeats the name of {}; rename or remove one of them", files[0].string(),
                                  files[1].string());
            return;
        }
        try {
            Plugin loaded = load_plugin(files[0]);
            if (!hidden.empty()) {
                loaded.warning = fmt::format("{} is used in place of the shipped plugin {}. Rename it to have both.",
                                             files[0].string(), hidden.string());
            }
            plugin = std::make_shared<const Plugin>(std::move(loaded));
        } catch (const InputError& error) {
            problem = error.what();
        }
    }
};

struct Catalog::Libraries {
    std::map<std::string, CatalogEntry> entries;
    /// The plugins that a build left out, with the reasons that it wrote into NAME.omitted.
    std::map<std::string, std::string> omitted;

    /// Notes the files of a folder, and returns what kept it from being read, if anything.
    std::error_code search(const fs::path& folder, bool is_shipped = false) {
        std::error_code error;
        for (const fs::directory_entry& file : fs::directory_iterator(fs::absolute(folder, error), error)) {
            const fs::path& path = file.path();
            const std::string name = path.stem().string();
            if (path.extension() == ".so" && !name.starts_with('.')) {
                entries[name].add(path, is_shipped);
            } else if (path.extension() == ".omitted") {
                std::ifstream note(path);
                std::getline(note, omitted[name]);
            }
        }
        return error;
    }
};

Catalog::Catalog(const std::vector<fs::path>& folders) : libraries_(std::make_unique<Libraries>()) {
    for (const fs::path& folder : folders) {
        if (const std::error_code error = libraries_->search(folder)) {
            throw InputError(fmt::format("cannot read the plugin folder '{}': {}", folder.string(), error.message()));
        }
    }
    // As with PATH, a folder of the environment that does not exist is passed over.
    const char* const variable = std::getenv("MENISCUS_PLUGIN_PATH");
    for (const std::string_view folder : split(variable == nullptr ? "" : variable, ':')) {
        if (!folder.empty()) {
            libraries_->search(folder);
        }
    }
    libraries_->search(shipped_plugins(), true);
}

Catalog::~Catalog() = default;

bool Catalog::has(const std::string& name) const {
    return libraries_->entries.contains(name);
}

std::shared_ptr<const Plugin> Catalog::get(const std::string& name, const std::string& role_hint) const {
    if (const auto found = libraries_->entries.find(name); found != libraries_->entries.end()) {
        CatalogEntry& entry = found->second;
        entry.load();
        if (!entry.plugin) {
            throw InputError(fmt::format("the plugin '{}' is unusable. {}", name, entry.problem));
        }
        return entry.plugin;
    }
    if (const auto found = libraries_->omitted.find(name); found != libraries_->omitted.end()) {
        throw InputError(fmt::format("the plugin '{}' is not in this build: {}", name, found->second));
    }

    std::vector<std::string> names;
    std::vector<std::string> of_role;
    for (const auto& plugin : all()) {
        names.push_back(plugin->name);
        if (plugin->facts.role == role_hint) {
            of_role.push_back(plugin->name);
        }
    }
    const std::string list = of_role.empty() ? "'meniscus plugins' lists them all; --plugin-path adds a folder."
                                             : fmt::format("{} plugins: {}", role_hint, joined(of_role));
    throw InputError(fmt::format("no plugin named '{}'.{}\n  {}", name, did_you_mean(name, names), list));
}

std::vector<std::shared_ptr<const Plugin>> Catalog::all() const {
    std::vector<std::shared_ptr<const Plugin>> plugins;
    for (auto& [name, entry] : libraries_->entries) {
        entry.load();
        if (entry.plugin) {
            plugins.push_back(entry.plugin);
        }
    }
    return plugins;
}

std::vector<std::string> Catalog::problems() const {
    std::vector<std::string> problems;
    for (auto& [name, entry] : libraries_->entries) {
        entry.load();
        if (!entry.plugin) {
            problems.push_back(entry.problem);
        }
    }
    return problems;
}

} // namespace meniscus
